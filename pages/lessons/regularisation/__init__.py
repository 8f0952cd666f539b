"""Regularisation: what to assume, how strongly, and at what price."""
