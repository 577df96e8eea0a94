"""The bundled measurements agree with what their sources state."""

import numpy as np
import pandas as pd
import pytest
from helpers import OUTSIDE

from pvbench import InputError, load_dataset
from pvbench.data.bundle import BUNDLED, rows_of
from pvbench.data.dataset import data_hash
from pvbench.data.matrices import MSE300, nrel_modules
from pvbench.data.measured_modules import mitsubishi_curves, module72_curves
from pvbench.data.reader.matrices import read_matrix
from pvbench.data.thin_film import thin_film_cells_curves, thin_film_temperatures_curves

THIN_FILMS = (*thin_film_cells_curves(), *thin_film_temperatures_curves())
needs_outside = pytest.mark.skipif(not OUTSIDE.exists(), reason="the outside data is absent")


def load(listed, **options):
    return load_dataset(listed.dataset, **listed.options, **options)


def test_the_bundle_is_small_and_every_file_is_credited():
    files = [path for path in BUNDLED.iterdir() if path.name != "README.md"]
    readme = (BUNDLED / "README.md").read_text(encoding="utf-8")
    assert sum(path.stat().st_size for path in files) < 2_000_000
    assert [path.name for path in files if f"`{path.name}`" not in readme] == []


@pytest.mark.parametrize(
    ("source", "holder", "terms"),
    [
        ("pvlib", "Sandia National Laboratories", "Redistribution and use"),
        ("pvfit", "Mark Campanelli", "Permission is hereby granted"),
        ("grapa", "Empa", "Permission is hereby granted"),
        ("nrel", "NREL", "none of the package's code or text"),
    ],
)
def test_each_source_has_its_notice(source, holder, terms):
    notice = (BUNDLED / f"NOTICE_{source}.txt").read_text(encoding="utf-8")
    assert holder in notice and terms in notice


def test_each_listed_curve_loads_and_is_distinct():
    listed = (*mitsubishi_curves(), *module72_curves(), *THIN_FILMS)
    curves = [load(each) for each in listed]
    assert [(each.name, each.temperature, each.irradiance) for each in curves] == [
        (each.name, each.temperature, each.irradiance) for each in listed
    ]
    assert len({each.name for each in curves}) == len({each.current.tobytes() for each in curves}) == 637


@pytest.mark.parametrize(
    ("listed", "isc_tolerance", "voc_tolerance"),
    [
        (mitsubishi_curves(), 0.001, 0.005),
        (thin_film_temperatures_curves(), 0.001, 0.001),
        (thin_film_cells_curves(), 0.011, 0.001),
    ],
    ids=["mitsubishi", "temperatures", "cells"],
)
def test_the_points_give_the_stated_key_points(listed, isc_tolerance, voc_tolerance):
    for each in listed:
        curve, stated = load(each), each.stated
        voltage, current = curve.voltage, curve.current
        knee = np.argmax(voltage * current)
        tail = np.argsort(current[knee:]) + knee
        assert np.interp(0, voltage[:knee], current[:knee]) == pytest.approx(stated.isc, rel=isc_tolerance)
        assert np.interp(0, current[tail], voltage[tail]) == pytest.approx(stated.voc, rel=voc_tolerance)
        assert voltage[knee] * current[knee] == pytest.approx(stated.vmp * stated.imp, rel=0.001)


def test_the_outdoor_curves_are_spread_over_the_conditions():
    curves = load_dataset("mitsubishi", curve="all").curves
    irradiance, temperature = np.array([(each.irradiance, each.temperature) for each in curves]).T
    counts, _ = np.histogram(irradiance, range(100, 1401, 100))
    assert len(curves) == 579 and counts.min() > 0 and counts.max() < 100
    assert len(set(temperature[abs(irradiance - 1000) <= 50].round())) >= 18


def test_the_outdoor_irradiance_follows_from_isc():
    """The docs warn that it is no independent measurement."""
    for each in mitsubishi_curves():
        isc = (7.676 + 0.004621 * (each.temperature - 25)) * each.irradiance / 1000
        assert each.stated.isc == pytest.approx(isc, rel=1e-4)


def test_the_72_cell_module():
    curve = load_dataset("module72")
    assert (curve.voltage.size, curve.cells) == (181, 72)
    assert (curve.voltage[0], curve.current[0]) == (41.6512756, -0.00121053064)
    assert (curve.voltage[-1], curve.current[-1]) == (0.741268456, 8.908295)


def test_thin_films_are_in_amperes_and_degrees_celsius():
    cold = load_dataset("thin_film_temperatures", kelvin=123)
    assert cold.temperature == -150.15
    assert np.interp(0, cold.voltage, cold.current) == pytest.approx(31.21e-3 * 0.518, rel=1e-3)
    first = load_dataset("thin_film_cells", curve="1", power_quadrant=False)
    assert (first.voltage[0], first.current[0], first.temperature) == (-0.75, 10.67807e-3, 23)


def test_each_thin_film_cell_is_a_device_of_its_own():
    cells = thin_film_cells_curves()
    assert (len(cells), len({each.device for each in cells}), len({each.sample for each in cells})) == (47, 47, 4)
    series = thin_film_temperatures_curves()
    assert len({each.device for each in series}) == 1
    assert len(load_dataset("thin_film_temperatures", kelvin="all").curves) == len(series) == 10


def test_the_power_quadrant_keeps_one_neighbour_on_each_side():
    for each in THIN_FILMS:
        part, whole = load(each), load(each, power_quadrant=False)
        inside = (whole.voltage >= 0) & (whole.current >= 0)
        assert part.voltage[1:-1].tolist() == whole.voltage[inside].tolist()
        assert part.voltage[0] < 0 and part.current[-1] < 0 and part.name != whole.name


def test_changing_a_curve_does_not_change_the_next_one_loaded():
    before = data_hash(load_dataset("mitsubishi"))
    load_dataset("mitsubishi").current[:] = 0
    assert data_hash(load_dataset("mitsubishi")) == before


def test_nrels_key_points_give_its_stated_power():
    assert (len(nrel_modules()), len({each.technology for each in nrel_modules()})) == (20, 7)
    curves = [curve for each in nrel_modules() for curve in load_dataset("nrel_matrix", module=each.name).curves]
    assert len({curve.name for curve in curves}) == 20 * 18
    stated = [float(row["pmp_W"]) for row in rows_of("nrel_matrix")]
    assert [curve.voltage[1] * curve.current[1] for curve in curves] == pytest.approx(stated, rel=0.007)


def slopes(matrix):
    """Those of Isc in A/K, Voc in V/K and Pmp in W/K, at 1000 W/m²."""
    curves = [each for each in matrix.curves if each.irradiance == 1000]
    values = [(each.current[0], each.voltage[2], each.voltage[1] * each.current[1]) for each in curves]
    return np.polyfit([each.temperature for each in curves], values, 1)[0]


def test_the_coefficients_are_in_the_units_of_the_matrices():
    matrix = load_dataset("mse300")
    assert len(matrix.curves) == 27
    assert slopes(matrix) == pytest.approx([MSE300.alpha_isc, MSE300.beta_voc, MSE300.gamma_pmp], rel=0.01)
    ratios = [
        slopes(load_dataset("nrel_matrix", module=each.name)) / [each.alpha_isc, each.beta_voc, each.gamma_pmp]
        for each in nrel_modules()
    ]
    assert np.median(ratios, axis=0) == pytest.approx([1, 1, 1], rel=0.1)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("mitsubishi", {"curve": 0}, "from 1 to 579"),
        ("mitsubishi", {"curve": "580"}, "from 1 to 579"),
        ("mitsubishi", {"curve": "first"}, "'all'"),
        ("mitsubishi", {"curve": True}, "whole number"),
        ("thin_film_cells", {"curve": "all"}, "from 1 to 47"),
        ("thin_film_cells", {"power_quadrant": "no"}, "true or false"),
        ("thin_film_temperatures", {"kelvin": 263}, "243, 264, 283"),
        ("nrel_matrix", {"module": "xsi12922"}, "Did you mean xSi12922"),
    ],
)
def test_a_wrong_choice_is_refused(name, options, message):
    with pytest.raises(InputError, match=message):
        load_dataset(name, **options)


@needs_outside
def test_the_outdoor_curves_equal_an_independent_copy():
    copies = pd.read_csv(OUTSIDE / "curves" / "sandia_mitsubishi_all.csv").groupby("curve")
    for row, curve in zip(rows_of("mitsubishi_curves"), load_dataset("mitsubishi", curve="all").curves, strict=True):
        voltage, current, irradiance, temperature, _ = copies.get_group(int(row["source_curve"])).to_numpy().T
        np.testing.assert_allclose(
            np.r_[curve.voltage, curve.current, curve.irradiance, curve.temperature],
            np.r_[voltage, current, irradiance[0], temperature[0]],
        )


@needs_outside
def test_a_matrix_equals_what_the_reader_makes_of_its_file():
    def values(curves):
        return [(each.voltage.tolist(), each.current.tolist(), each.irradiance, each.temperature) for each in curves]

    assert values(load_dataset("nrel_matrix").curves) == values(read_matrix(OUTSIDE / "mpert" / "xSi12922.txt"))
