"""Checks that need only the printed tables: sums of columns, key points, and possible statistics."""

import math
from dataclasses import replace

import pandas as pd

from pvbench import Circuit
from pvbench.experiments.chellaswamy2016.data import MODULES, datasheet_circuit
from pvbench.paper_tools import Paper, Printed, like_printed, thermal_voltage, verdict_cell
from pvbench.reports.chellaswamy2016.possible_statistics import Summary, contradiction

_PRINTED_RUNS = 100


def add_column_sums(paper: Paper) -> None:
    rows, missed = [], []
    for algorithm, text in paper.printed("table6_totals").iloc[0].items():
        total, terms = Printed(text), [Printed(each) for each in paper.printed("table6")[str(algorithm)]]
        ours, rounding = sum(term.value for term in terms), sum(term.rounding for term in terms)
        verdict = paper.by_interval(total, ours, (ours - rounding, ours + rounding), "the sum of the column")
        rows.append(
            {"algorithm": algorithm, "printed total": text, "sum of the column": like_printed(total, ours)}
            | {"verdict": verdict_cell(total, verdict)}
        )
        if verdict.verdict == "differs":
            missed.append(f" {algorithm}'s column sums to {ours:.5f} A, where {text} A is printed.")
    caption = "The printed IAE in A, added up. A total agrees if the rounding of its terms allows it."
    paper.table("Table 6, sums", caption, pd.DataFrame(rows, dtype=object))
    paper.finding(f"{len(rows) - len(missed)} of the {len(rows)} totals of Table 6 add up.{''.join(missed)}")


def add_table7_sets(paper: Paper) -> None:
    rows, sentences = [], []
    for case, printed in paper.printed("table7").iterrows():
        module = str(case).partition(",")[0]
        sheet, rated = MODULES[module], paper.printed("table8").loc[module]
        points = _circuit(printed, sheet.cells).key_points()
        irradiance = 1000 * points.isc / sheet.isc
        row: dict[str, object] = {"case": case}
        for name, symbol in (("isc", "Isc (A)"), ("voc", "Voc (V)"), ("pmp", "Pmax (W)")):
            value, ours = Printed(rated[name]), getattr(points, name)
            row[symbol] = f"{ours:.3g} against {value.text}: {verdict_cell(value, paper.by_digits(value, ours))}"
        row["irradiance for this Isc (W/m²)"] = round(irradiance)
        row["datasheet's Voc there (V)"] = datasheet_circuit(sheet, irradiance, temperature=25).key_points().voc
        rows.append(row)
        if str(case).endswith("single diode"):
            sentences.append(
                f"{points.isc:.2f} A, {points.voc:.1f} V and {points.pmp:.1f} W for the {module} (Table 8: "
                f"{rated['isc']} A, {rated['voc']} V and {rated['pmp']} W), which is the Isc of {irradiance:.0f} W/m²"
            )
    caption = (
        "The key points of Table 7's parameters at 25 °C, against Table 8. An array's row is read as one of its "
        "modules. Table 7 states no irradiance, so the last two columns read each row at the irradiance that suits it. "
        "The paper measured from 200 to 1000 W/m²."
    )
    paper.table("Table 7, key points", caption, pd.DataFrame(rows), digits=3)
    paper.finding(f"At 25 °C, Table 7's sets with one diode give {'. They give '.join(sentences)}.")


def _circuit(printed: pd.Series, cells: int) -> Circuit:
    diodes = [number for number in (1, 2) if printed[f"ideality_{number}"]]
    volts = cells * thermal_voltage(25)
    return Circuit(
        photocurrent=float(printed["photocurrent"]),
        saturation_current=[float(printed[f"saturation_current_{number}"]) for number in diodes],
        nNsVth=[volts * float(printed[f"ideality_{number}"]) for number in diodes],
        resistance_series=float(printed["resistance_series"]),
        resistance_shunt=float(printed["resistance_shunt"]),
    )


def add_possible_statistics(paper: Paper) -> None:
    rows = []
    for _, printed in paper.printed("table10", labels=2).reset_index().iterrows():
        summary = Summary(*(Printed(printed[name]) for name in Summary._fields))
        as_error = summary._replace(std=replace(summary.std, scale=math.sqrt(_PRINTED_RUNS)))
        rows.append(
            {"problem": printed["problem"], "algorithm": printed["algorithm"]}
            | {"as printed": contradiction(summary, _PRINTED_RUNS)}
            | {"read as a standard error": contradiction(as_error, _PRINTED_RUNS)}
        )
    table = pd.DataFrame(rows)
    found = table.iloc[:, 2:] != ""
    caption = (
        f"Why no {_PRINTED_RUNS} runs can have a row's statistics, however they were rounded. The minimum, median and "
        "maximum limit the mean, and these four limit the deviation. The last column is a reading, in which the "
        "printed deviation is the standard error of the mean."
    )
    paper.table("Table 10, arithmetic", caption, table.replace("", "no contradiction found"))
    paper.finding(
        f"{found['as printed'].sum()} of the {len(table)} rows of Table 10 are arithmetically impossible for "
        f"{_PRINTED_RUNS} runs. If the deviation is read as a standard error, "
        f"{found['read as a standard error'].sum()} are."
    )
