"""Tables in text that announces no format: where the rows are, and what their cells mean."""
