"""Solvers that need only rows of G, or products with it."""
