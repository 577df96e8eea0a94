"""Stage 2: the tables of numbers in a sheet, their headings, and the values stated around them."""
