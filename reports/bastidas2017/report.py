"""Bastidas-Rodríguez et al. 2017: a GA on five points, seeded with an explicit guess."""

from pvbench.paper_tools import Paper
from pvbench.reports.bastidas2017.conditions import add_conditions, judge_changes, judge_translation
from pvbench.reports.bastidas2017.estimates import add_estimates, add_evolution, add_guess, add_settings
from pvbench.reports.bastidas2017.measured import add_measured
from pvbench.reports.bastidas2017.methods import add_methods
from pvbench.reports.bastidas2017.randomness import add_agreement, add_best_settings
from pvbench.reports.bastidas2017.terms import AXES


def build(paper: Paper) -> None:
    paper.symbols |= AXES | {"isc": "Isc (A)", "voc": "Voc (V)", "imp": "Impp (A)", "vmp": "Vmpp (V)"}
    paper.symbols |= {"beta_voc": "αVoc (V/K)", "alpha_isc": "αIsc (%/K)"}
    paper.section("The GA's settings")
    add_settings(paper)
    add_best_settings(paper)
    paper.section("The explicit guess")
    add_guess(paper)
    paper.section("What the GA adds")
    add_estimates(paper)
    add_evolution(paper)
    add_methods(paper)
    add_agreement(paper)
    paper.section("Other conditions")
    errors = add_conditions(paper)
    paper.section("On measured curves")
    on_whole_curves, trends = add_measured(paper)
    judge_translation(paper, errors, on_whole_curves)
    judge_changes(paper, trends)
    paper.omit("Figs. 1–2", "a circuit diagram and a sketch of the five points.")
    paper.omit("Table 1", "it is the protocol's settings and the option bounds=bastidas2017.")
    paper.omit(
        "Section 3.2's trials of Top scaling and roulette selection",
        "pvbench's GA has neither, and the paper prints no figures for them.",
    )
