"""Formats that announce themselves, each read by its own rules."""
