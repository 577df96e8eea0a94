"""Chellaswamy and Ramesh 2016: what only this paper needs."""
