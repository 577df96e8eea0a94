"""Placing optimisers in the field: anytime performance over a suite of problems."""
