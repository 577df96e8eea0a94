"""Rules that give limits for a dataset, one a file."""
