"""Readers for tables, surveys and systems, as people really save them."""
