"""A user's copy of a classic curve gets its usual conditions and limits, and a warning if it is another version."""

import numpy as np
import pytest
from helpers import OUTSIDE

from pvbench import InputError, Problem, load_dataset
from pvbench.data.bundle import BUNDLED

needs_outside = pytest.mark.skipif(not OUTSIDE.exists(), reason="the outside data is absent")


@pytest.mark.parametrize("name", ["stm6_40_36", "stp6_120_36"])
def test_without_a_path_the_message_says_what_to_give(name):
    with pytest.raises(InputError, match=r"does not ship .* path=FILE: a table of its 2\d points"):
        load_dataset(name)


@pytest.mark.parametrize(
    ("file", "warning"), [("pwp201.csv", "the points of pwp201"), ("module72.csv", "181 points instead of 20")]
)
def test_another_curve_is_read_with_a_warning(file, warning, caplog):
    curve = load_dataset("stm6_40_36", path=str(BUNDLED / file))
    assert "not the usual version" in caplog.text and warning in caplog.text
    assert (curve.name, curve.cells, curve.temperature) == (f"stm6_40_36 from {file}", 36, 51)


def test_a_file_of_several_curves_is_refused():
    with pytest.raises(InputError, match="holds 47 curves"):
        load_dataset("stm6_40_36", path=str(BUNDLED / "thin_film_cells_points.csv"))


@needs_outside
@pytest.mark.parametrize(
    ("name", "temperature", "photocurrent", "shunt"), [("stm6_40_36", 51, 2, 36_000), ("stp6_120_36", 55, 8, 54_000)]
)
def test_only_the_usual_version_passes_in_silence(name, temperature, photocurrent, shunt, tmp_path, caplog):
    curve = load_dataset(name, path=str(OUTSIDE / "curves" / f"{name}.csv"))
    assert (curve.name, curve.cells, curve.temperature, caplog.text) == (name, 36, temperature, "")
    limits = Problem(curve).limits
    assert (limits["photocurrent"], limits["resistance_shunt"]) == ((0, photocurrent), (0, shunt))

    points = np.c_[curve.voltage, curve.current][np.argsort(curve.voltage)]
    mistyped = points.copy()
    mistyped[5, 1] += 0.001
    for copy, warning in ((points[1:-1], "without its two end points"), (mistyped, "one of its values differs")):
        np.savetxt(tmp_path / "copy.csv", copy, "%.4f", ",", header="voltage_V,current_A", comments="")
        load_dataset(name, path=str(tmp_path / "copy.csv"))
        assert warning in caplog.text
