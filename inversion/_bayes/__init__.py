"""Gaussian priors that are stated outright, and their posteriors."""
