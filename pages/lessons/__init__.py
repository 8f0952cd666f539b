"""One module for each view, in one package for each page."""
