"""Tomography: fewer rays than the cells need."""
