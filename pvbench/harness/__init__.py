"""Trials: how they are configured, run and stored."""
