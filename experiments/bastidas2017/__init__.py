"""Bastidas-Rodríguez et al. 2017: what only this paper needs."""
