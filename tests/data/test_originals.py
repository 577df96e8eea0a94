"""Choosing among the curves of a file that replaces a paper's data."""

from dataclasses import replace

from pvbench import load_dataset
from pvbench.data.reconstructed import nearest_curve


def test_the_other_condition_decides_between_equal_matches():
    curves = [replace(load_dataset("pwp201"), irradiance=1000, temperature=each) for each in (60, 25, 40)]
    found = nearest_curve(curves, "file", "name", {"irradiance": 1000, "temperature": 25}, chosen_by=("irradiance",))
    assert found.temperature == 25
