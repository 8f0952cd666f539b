"""Compiled parsers, run in a process of their own. A damaged file can crash one, or make it take all the memory."""
