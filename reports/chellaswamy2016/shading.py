"""Section 4.4: the power peaks of three modules under partial shading."""

from typing import Any

import numpy as np
import pandas as pd

from pvbench import ShadedArray
from pvbench.experiments.chellaswamy2016.data import MODULES, datasheet_circuit
from pvbench.paper_tools import Paper, Printed, Verdict, line_panels

# The module, the case, the connection, the irradiances in W/m² and the temperature in °C.
Pattern = tuple[str, str, str, str, str]
# By pattern, and then by the reading of its circuit.
Peaks = dict[Pattern, dict[str, list[Any]]]  # those of ShadedArray.peaks()

_NO_CELL_MODEL = "The paper's cell parameters are not given; ours come from the datasheet."
_STATED, _NO_DIODES, _SERIES = "as stated", "without the diodes", "in series"


def add_shading(paper: Paper) -> Peaks:
    paper.section("The datasheets")
    paper.table("Table 8", "The printed datasheet values.", paper.printed("table8").reset_index())

    paper.section("Partial shading", reconstructed=True)
    printed = paper.printed("table9", labels=5)
    arrays = {pattern: _arrays(pattern) for pattern in printed.index}
    peaks = {pattern: {name: array.peaks() for name, array in own.items()} for pattern, own in arrays.items()}

    def judge(pattern: Pattern, column: str, value: Printed) -> Verdict:
        found = peaks[pattern][_STATED]
        if column == "peaks":
            cause = "Modules in parallel share one voltage, near which all have their maximum."
            return paper.by_digits(value, len(found), cause=cause if pattern[2] == "parallel" else "")
        powers = [*sorted((peak.power for peak in found), reverse=True), np.nan]
        return Verdict(powers[column == "second_peak"], "not_comparable", _NO_CELL_MODEL)

    caption = "Shading in W/m² and °C, with a bypass diode a module and a blocking diode a string; peaks in W."
    paper.beside("Table 9", caption, printed, judge)
    for number, module in enumerate(MODULES, start=18):
        lines = {}
        for pattern in (pattern for pattern in arrays if pattern[0] == module):
            for reading in (_STATED, _SERIES) if _SERIES in arrays[pattern] else (_STATED,):
                voltage, current = arrays[pattern][reading].curve(300)
                label = f"{pattern[1]}, {pattern[2] if reading == _STATED else 'series (a reading)'}"
                lines[label] = (voltage, voltage * current)
        caption = f"P-V curves of three shaded {module} modules, modelled from the datasheet."
        paper.figure(f"Fig. {number}", caption, line_panels({"Power (W)": lines}, "Voltage (V)", markers=False))
    return peaks


def _arrays(pattern: Pattern) -> dict[str, ShadedArray]:
    """The array as the paper states it, and other readings of one in parallel."""
    module, _, connection, irradiances, temperature = pattern
    circuits = [datasheet_circuit(MODULES[module], float(g), float(temperature)) for g in irradiances.split()]
    if connection == "series":
        return {_STATED: ShadedArray([circuits])}
    strings = [[circuit] for circuit in circuits]
    return {
        _STATED: ShadedArray(strings),
        _NO_DIODES: ShadedArray(strings, bypass=None, blocking=None),
        _SERIES: ShadedArray([circuits]),
    }


def add_peak_counts(paper: Paper, peaks: Peaks) -> None:
    printed = paper.printed("table9", labels=5)
    counts = {pattern: int(text) for pattern, text in zip(peaks, printed["peaks"], strict=True)}
    heights = {
        pattern: ", ".join(f"{text} W" for text in row if text)
        for pattern, row in zip(peaks, printed[["highest_peak", "second_peak"]].to_numpy(), strict=True)
    }
    rows = [
        {"module": pattern[0], "case": pattern[1], "reading": reading, "printed peaks": counts[pattern]}
        | {"printed heights": heights[pattern]}
        | {"our peaks": len(found), "at": ", ".join(f"{p.power:.1f} W at {p.voltage:.1f} V" for p in found)}
        for pattern, own in peaks.items()
        for reading, found in own.items()
    ]
    caption = "Every local maximum of the power. The rows that are not 'as stated' are our readings of the circuit."
    paper.table("Table 9, peaks", caption, pd.DataFrame(rows))

    stated = " ".join(
        f"{pattern[0]} {pattern[1]}, in {pattern[2]}, has {len(own[_STATED])} where the paper shows {counts[pattern]}."
        for pattern, own in peaks.items()
    )
    unshaded = [_arrays((*pattern[:3], "1000 1000 1000", pattern[4]))[_STATED].peaks() for pattern in peaks]
    in_series = [len(own[_SERIES]) == counts[pattern] for pattern, own in peaks.items() if _SERIES in own]
    paper.claim(
        "Shading gives two and three power peaks for the KC200GT string, and two for SM55 modules in parallel.",
        [len(own[_STATED]) == counts[pattern] for pattern, own in peaks.items()],
        test="For each pattern of Table 9: the stated circuit has the printed number of peaks.",
        evidence=f"{stated} Read as a series string, {sum(in_series)} of the {len(in_series)} parallel cases "
        "have the printed number.",
        table="Table 9, peaks",
        basis="reconstruction",
        control=("the same arrays without shade", np.equal(list(map(len, unshaded)), list(counts.values()))),
    )
