"""Stage 5: what was read must be plausible, and agree with what the file states."""
