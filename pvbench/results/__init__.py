"""Finished trials, what they are called, and the results that ship with pvbench."""
