"""Rays through a grid of cells."""
