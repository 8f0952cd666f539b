"""The pages of the app. Each file beside this one is a page, and its name is its address."""
