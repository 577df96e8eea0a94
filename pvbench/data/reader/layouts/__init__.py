"""Stage 3: where the curves or the modules stand in a sheet."""
