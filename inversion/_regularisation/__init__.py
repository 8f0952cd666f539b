"""Damped, smoothed and truncated estimates, and the rules that choose among them."""
