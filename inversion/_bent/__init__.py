"""Rays that bend: first arrivals, and their inversion as a sequence of linear problems."""
