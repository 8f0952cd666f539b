"""Weighted least squares: data of unequal quality."""
