"""The one way in for a visitor's data, by upload or paste. What was loaded survives other pages and bad uploads."""
