"""SVD analysis: what the data fix, leave free, or fix only weakly."""
