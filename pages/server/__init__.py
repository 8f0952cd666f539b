"""What protects a shared server: the cache, the limits, and turns at heavy work."""
