"""Traveltime surveys, and which of their columns is which."""
