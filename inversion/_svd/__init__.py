"""The singular value decomposition, and what it says about a problem."""
