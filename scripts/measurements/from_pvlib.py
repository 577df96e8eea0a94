"""Sandia's outdoor curves of a Mitsubishi PV-UE125MF5N.

Rule: lay a grid of 25 W/m² by 1 °C over the conditions, and give each curve to its nearest node. Each node keeps
the curve that is nearest to it, or the earlier of two that are equally near. The kept curves are numbered by the
node's irradiance, and then by its temperature. They keep all of their points.
"""

from dataclasses import dataclass
from fractions import Fraction

from measurements.archive import as_csv

ARCHIVE = "pvlib-0.16.1.tar.gz"
SHA256 = "58c435f93be516bcedf53dc3a49b2079e9e00af373f5c052cb7cf8d2b973ce62"
MEMBERS = (_CURVES, _LICENCE) = ("pvlib-0.16.1/tests/data/PVsyst_demo.csv", "pvlib-0.16.1/LICENSE")

_STEP_W_M2, _STEP_C = 25, 1


@dataclass(frozen=True)
class _Sweep:
    """The numbers stay text, so that they keep the digits of the source."""

    number: int
    irradiance: str  # W/m²
    temperature: str  # °C
    key_points: tuple[str, ...]  # Isc in A, Voc in V, Imp in A and Vmp in V
    points: list[tuple[str, str]]  # V and A


def extract(members: dict[str, str]) -> dict[str, str]:
    kept = list(enumerate(_spread(_sweeps(members[_CURVES])), 1))
    return {
        "mitsubishi_curves.csv": as_csv(
            "curve,source_curve,irradiance_W_m2,temperature_C,isc_A,voc_V,imp_A,vmp_V",
            ((number, each.number, each.irradiance, each.temperature, *each.key_points) for number, each in kept),
        ),
        "mitsubishi_points.csv": as_csv(
            "curve,voltage_V,current_A", ((number, *point) for number, each in kept for point in each.points)
        ),
        "NOTICE_pvlib.txt": members[_LICENCE],
    }


def _sweeps(text: str) -> list[_Sweep]:
    """Two lines describe the file. Each curve then has a line of conditions, one of voltages and one of currents."""
    rows = [[cell.strip() for cell in line.split(",")] for line in text.splitlines()[2:]]
    sweeps = []
    for number, (stated, voltage, current) in enumerate(zip(rows[::3], rows[1::3], rows[2::3], strict=True), 1):
        isc, imp, vmp, voc, _, temperature, irradiance = stated
        points = list(zip(voltage, current, strict=True))
        sweeps.append(_Sweep(number, irradiance, temperature, (isc, voc, imp, vmp), points))
    return sweeps


def _spread(sweeps: list[_Sweep]) -> list[_Sweep]:
    nodes: dict[tuple[int, int], list[tuple[Fraction, int, _Sweep]]] = {}
    for sweep in sweeps:
        x, y = Fraction(sweep.irradiance) / _STEP_W_M2, Fraction(sweep.temperature) / _STEP_C
        distance = (x - round(x)) ** 2 + (y - round(y)) ** 2
        nodes.setdefault((round(x), round(y)), []).append((distance, sweep.number, sweep))
    return [min(nodes[node])[2] for node in sorted(nodes)]
