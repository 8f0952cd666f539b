"""One folder for each page: its views, theory and experiments."""
