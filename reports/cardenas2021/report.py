"""Cárdenas-Bravo et al. 2021: limits from a datasheet, and DE that narrows them."""

from pvbench.paper_tools import Paper
from pvbench.reports.cardenas2021.limits import add_limits
from pvbench.reports.cardenas2021.measured import add_measured
from pvbench.reports.cardenas2021.modules import add_modules
from pvbench.reports.cardenas2021.published_sets import add_published_sets
from pvbench.reports.cardenas2021.search import add_methods, add_phi, add_rounds
from pvbench.reports.cardenas2021.terms import KEY_POINTS, J


def build(paper: Paper) -> None:
    paper.symbols |= {"nNsVth": "a (V)", "saturation_current": "Io (A)", "J": J}
    for name, symbol in zip(
        KEY_POINTS, ("Isc,{} (A)", "Voc,{} (V)", "Impp,{} (A)", "Vmpp,{} (V)", "Pmpp,{} (W)"), strict=True
    ):
        paper.symbols |= {f"{name}_{at}": symbol.format(at.upper()) for at in ("stc", "noct")}
    paper.section("Limits from the datasheet")
    add_limits(paper)
    paper.section("KC200GT")
    add_methods(paper)
    add_rounds(paper)
    add_phi(paper)
    add_published_sets(paper)
    paper.section("The 100 modules")
    add_modules(paper)
    paper.section("On measured modules")
    add_measured(paper)
    paper.omit("Figs. 1, 2, 8 and 9", "circuit diagrams, a sketch and a flowchart.")
    paper.omit("Table A1", "it is the dataset cardenas2021.")
