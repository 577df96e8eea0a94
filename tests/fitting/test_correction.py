import itertools

import pytest
from helpers import OUTSIDE, needs_outside_data

from pvbench import Circuit, IdealityCorrection, InputError, assess_ideality_correction, translate_li
from pvbench.data.reconstructed import sampled
from pvbench.experiments.li2023.data import read_conditions

STC = Circuit(photocurrent=5, saturation_current=3e-9, nNsVth=1.03, resistance_series=0.25, resistance_shunt=400)


def curves(correction):
    for irradiance, temperature in itertools.product((200, 500, 800, 1000), (25, 45, 60)):
        condition = {"irradiance": irradiance, "temperature": temperature, "cells": 36}
        yield sampled(translate_li(STC, **condition, alpha_isc=2e-3, correction=correction), 40, "", condition)


@pytest.mark.parametrize(
    ("truth", "winner", "loser"),
    [(IdealityCorrection(), "printed coefficients", "uncorrected"), (None, "uncorrected", "printed coefficients")],
)
def test_tells_whether_the_correction_is_real(truth, winner, loser):
    assessment = assess_ideality_correction(list(curves(truth)))
    errors = assessment.errors.set_index("method")["median current RMSE (A)"]
    assert errors[winner] < errors[loser] / 10
    assert errors["fitted coefficients"] < errors[loser] / 10
    # Not exactly: the reference curve is at 800 W/m², where the truth has already corrected its ideality.
    assert assessment.fitted.per_kelvin == pytest.approx(truth.per_kelvin if truth else 0, abs=1e-4)


def test_needs_a_spread_of_conditions():
    with pytest.raises(InputError, match="at least 8"):
        assess_ideality_correction(list(curves(None))[:5])


def test_reads_a_matrix_of_key_points(tmp_path):
    path = tmp_path / "matrix.csv"
    path.write_text(
        "Irradiance;Temperature;Isc [mA];Voc;Imp [mA];Vmp\n1000;25;5100,5;22,0;4600;17,6\n400;50;2050;19,1;1880;15,4\n"
    )
    first, second = read_conditions(str(path))
    assert first.current.tolist() == pytest.approx([5.1005, 4.6, 0])
    assert (second.voltage.tolist(), second.irradiance, second.temperature) == ([0, 15.4, 19.1], 400, 50)


MATRIX = "irradiance,temperature,isc,voc,imp,vmp\n900,25,5,22,4.6,17\n"


@pytest.mark.parametrize(("units", "isc"), [("-,-,-,-,-,-", 5), ("W/m2,°C,mA,V,mA,V", 0.005)])
def test_a_matrix_may_have_a_row_of_units(tmp_path, units, isc):
    (tmp_path / "matrix.csv").write_text(MATRIX.replace("\n", f"\n{units}\n", 1), encoding="utf-8")
    (curve,) = read_conditions(str(tmp_path / "matrix.csv"))
    assert (curve.current[0], curve.irradiance, curve.temperature) == (isc, 900, 25)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("temperature,isc,voc,imp,vmp\n25,5,22,4.6,17\n", "lacks the column 'irradiance'"),
        ("irradiance,temperature,isc,voc,imp\n900,25,5,22,4.6\n", "lacks the column vmp"),
        ("irradiance,temperature,isc,voc,imp,vmp\n900,25,4,22,4.6,17\n", "In line 2, Imp"),
    ],
)
def test_a_bad_matrix_names_its_fault(tmp_path, text, cause):
    (tmp_path / "matrix.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_conditions(str(tmp_path / "matrix.csv"))


@needs_outside_data
def test_reads_the_measured_matrix():
    conditions = read_conditions(str(OUTSIDE / "mpert" / "xSi12922.txt"))
    assert len({(curve.irradiance, curve.temperature) for curve in conditions}) == 18
