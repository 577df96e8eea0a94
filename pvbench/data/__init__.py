"""Curves and datasheets: their types, their readers and the bundled ones."""
