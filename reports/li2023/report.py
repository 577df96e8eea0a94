"""Li et al. 2023: 17 optimisers on one curve, and that fit moved to other conditions."""

from functools import cache

from pvbench.experiments.li2023.assessment import Assessment, assess_ideality_correction
from pvbench.experiments.li2023.data import read_conditions
from pvbench.paper_tools import Paper
from pvbench.reports.li2023.algorithms import add_convergence, add_ranks
from pvbench.reports.li2023.other_modules import add_matrices, add_outdoor_curves, add_supplied_module
from pvbench.reports.li2023.own_module import add_own_module
from pvbench.reports.li2023.printed_sets import add_fit_figures, add_printed_sets
from pvbench.reports.li2023.terms import reference_cell
from pvbench.reports.li2023.translation import add_translation, judge_current

# This script is loaded anew for each reproduction, so its caches only join check_files to build.
_read = cache(read_conditions)


@cache
def _assess(path: str) -> Assessment:
    return assess_ideality_correction(_read(path))


def check_files(files: dict[str, str]) -> None:
    if "conditions" in files:
        _assess(files["conditions"])
    if "xsi12922_conditions" in files:
        _read(files["xsi12922_conditions"])


def build(paper: Paper) -> None:
    paper.symbols |= {
        **{"saturation_current_1": "Io1 (A)", "saturation_current_2": "Io2 (A)", "rmse": "RMSE (A)"},
        **{"isc": "Isc (A)", "voc": "Voc (V)"},
        **{"imp": "Im (A)", "vmp": "Vm (V)", "pmp": "Pm (W)", "irradiance": "G (W/m²)", "temperature": "T (°C)"},
    }
    reconstructed, path = reference_cell(paper).reconstructed, paper.files.get("xsi12922_conditions")
    if reconstructed:
        paper.finding(
            "The authors published their curves at https://doi.org/10.21948/1811521 and in the paper's supplement. "
            "They are not available to us, so the reference curve is reconstructed from the AHA row of Table 3. Pass "
            "the originals with --data xsi12922=FILE and --data xsi12922_conditions=FILE."
        )
    paper.section("The 17 algorithms", reconstructed=reconstructed)
    add_printed_sets(paper)
    add_convergence(paper)
    add_fit_figures(paper)
    paper.section("The 17 algorithms on other terms and on measured curves")
    add_ranks(paper)
    paper.section("Other conditions", reconstructed=reconstructed and path is not None)
    translated = add_translation(paper, _read(path) if path else None)
    paper.section("The method on other modules")
    on_matrices, outdoors = add_matrices(paper), add_outdoor_curves(paper)
    if "conditions" in paper.files:
        add_supplied_module(paper, _assess(paper.files["conditions"]))
    paper.section("The printed model against NREL's measurements of the same module")
    add_own_module(paper, on_matrices)
    judge_current(paper, translated, outdoors)
    paper.omit("Figs. 1–3", "a circuit diagram, a sketch and a flowchart.")
    paper.omit("Table 2", "it is the option bounds=li2023, which the runs here use.")
