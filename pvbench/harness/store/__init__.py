"""Keeping trials in MLflow, and reading them back."""
