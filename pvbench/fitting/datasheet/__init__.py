"""The reference fitter for a datasheet."""
