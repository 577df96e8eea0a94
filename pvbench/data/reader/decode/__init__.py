"""Stage 1: a file of any format becomes sheets, which are grids of text."""
