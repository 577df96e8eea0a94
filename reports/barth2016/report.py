"""Barth et al. 2016: four optimisers, at four temperatures and at all of them at once."""

from pvbench import load_dataset
from pvbench.paper_tools import Paper
from pvbench.reports.barth2016.algorithms import add_arithmetic, add_mutations, add_performance, add_reliability
from pvbench.reports.barth2016.measured import add_diodes, add_held_out_temperatures, thermal_fits
from pvbench.reports.barth2016.optima import add_free_exponent, add_physical_meaning, add_thermal_claim
from pvbench.reports.barth2016.parameters import add_appendix, add_figure, add_parameters
from pvbench.reports.barth2016.terms import MODELS, SYMBOLS, best_of


def check_files(files: dict[str, str]) -> None:
    if "bp350u_check" in files:
        load_dataset("bp350u", temperature="all", path=files["bp350u_check"])


def build(paper: Paper) -> None:
    paper.symbols |= SYMBOLS
    reconstructed, is_fit_reconstructed = (
        len(paper.files) < len(paper.protocol.folder.spec.data),
        "bp350u" not in paper.files,
    )
    if is_fit_reconstructed:
        paper.finding(
            "The authors published their points in Online Resource 2, at https://doi.org/10.1016/j.solmat.2015.09.003. "
            "They are not available to us, so ours are reconstructed from the two-diode rows of Table 2, without "
            "noise. Rankings can be compared with the paper's, but magnitudes cannot. Pass the originals with "
            "--data bp350u=FILE and --data bp350u_check=FILE."
        )
    paper.text(
        "Every value is for one cell, and the objective Xfit is eq. 9, in A. The paper finds the current on a grid of "
        "0.01 A. Here it is solved exactly, unless a table names the grid. CS-NMS is an approximation."
    )
    paper.section("Each temperature on its own", reconstructed=reconstructed)
    add_performance(paper, "Table 1", paper.printed("table1", labels=3), ())
    for model in MODELS:
        keys = {t: best_of(paper, model, t) for t in paper.labels(model)}
        add_parameters(paper, f"Table 2, {model}", paper.printed(f"table2_{model.replace(' ', '_')}"), keys)
    add_figure(paper, 4, [best_of(paper, "two diodes", temperature) for temperature in paper.labels("two diodes")])
    add_mutations(paper)

    paper.section("All temperatures at once", reconstructed=reconstructed)
    add_performance(paper, "Table 3", paper.printed("table3", labels=2), ("thermal",))
    for number, model in zip((4, 5), MODELS, strict=True):
        printed = paper.printed(f"table{number}")
        add_parameters(paper, f"Table {number}", printed, {name: ("thermal", model, name) for name in printed.index})
    add_figure(paper, 5, [best_of(paper, "thermal", "two diodes")])
    add_free_exponent(paper)

    paper.section("Appendix A", reconstructed=is_fit_reconstructed)
    add_appendix(paper)
    paper.section("Which algorithm is the most reliable?")
    add_reliability(paper)
    add_arithmetic(paper)
    paper.section("On measured outdoor curves")
    fits = thermal_fits(paper)
    add_diodes(paper, fits)
    held_out = add_held_out_temperatures(paper, fits)
    paper.section("The thermal fits", reconstructed=reconstructed)
    add_thermal_claim(paper, held_out)
    add_physical_meaning(paper, fits)
    paper.omit("Figs. 1–3", "circuit diagrams and a flowchart.")
    paper.omit("Eq. 4 and 11", "the paper quotes them from other authors, and reports no result with them.")
    paper.omit("The online resources", "they are published, but they are not available to us.")
