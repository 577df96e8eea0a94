"""Reproducing a paper from its folder: its protocol, its report and its verdicts."""
