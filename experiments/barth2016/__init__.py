"""Barth et al. 2016: what only this paper needs."""
