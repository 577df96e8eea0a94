"""Chellaswamy and Ramesh 2016: three classic problems, two commercial modules, and partial shading."""

from pvbench.paper_tools import Paper
from pvbench.reports.chellaswamy2016.attainable import WIDE_LIMITS, add_attainable, floor_of
from pvbench.reports.chellaswamy2016.classic import add_problem
from pvbench.reports.chellaswamy2016.measured import add_measured
from pvbench.reports.chellaswamy2016.modules import add_modules
from pvbench.reports.chellaswamy2016.printed_checks import add_column_sums, add_possible_statistics, add_table7_sets
from pvbench.reports.chellaswamy2016.rivals import add_accuracy, add_speed, add_statistics, add_success
from pvbench.reports.chellaswamy2016.shading import add_peak_counts, add_shading
from pvbench.reports.chellaswamy2016.terms import CASES, SYMBOLS

__all__ = ["WIDE_LIMITS", "build"]


def build(paper: Paper) -> None:
    paper.symbols |= SYMBOLS
    floors = {case.name: floor_of(paper.problem("comparison", case.name, "DET")) for case in CASES}
    for case in CASES:
        paper.section(case.name.capitalize())
        add_problem(paper, case, floors[case.name])
    add_modules(paper)
    peaks = add_shading(paper)
    paper.section("Statistics")
    add_statistics(paper, floors)
    paper.section("Checks of the printed numbers")
    add_attainable(paper, floors)
    add_column_sums(paper)
    add_table7_sets(paper)
    add_possible_statistics(paper)
    paper.section("DET against its rivals, under each reading")
    add_accuracy(paper, floors)
    add_speed(paper)
    add_success(paper)
    paper.section("On measured modules")
    add_measured(paper)
    paper.section("The shaded circuit, under each reading", reconstructed=True)
    add_peak_counts(paper, peaks)
    paper.omit("Figs. 1–5 and 17", "circuit diagrams.")
    paper.omit(
        "Our own OIS and DAB fits", "the paper quotes these from others, so their printed parameters are rescored."
    )
    paper.omit(
        "The printed currents and RE of Tables 2 and 4", "they follow from the printed IAE, whose totals are shown."
    )
    paper.omit("The measured curves of Figs. 18–19", "the paper only plots them, and their points are not available.")
    paper.omit(
        "Section 4's length of an individual, step size, merging rate and termination criterion",
        "none of the paper's equations uses them. Every run lasts 500 generations.",
    )
