"""Li et al. 2023: what only this paper needs."""
