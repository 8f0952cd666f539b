"""Overdetermined problems: least squares, its constraints, and other norms."""
