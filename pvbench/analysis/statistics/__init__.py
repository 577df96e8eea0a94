"""Which trials can be compared, and how they compare."""
