"""Cárdenas-Bravo et al. 2021: what only this paper needs."""
