"""Ranking optimisers on a suite of problems."""
