"""What a paper's script may import, beside the public names of ``pvbench``. docs/paper-scripts.md describes each.

The bundled papers' scripts keep to it too, which ``make lint`` enforces.
"""

from pvbench.analysis.rendering.plots import boxes, convergence, legend_above, values_so_far
from pvbench.analysis.rendering.style import line_styles, panels
from pvbench.analysis.statistics.comparison import Comparison
from pvbench.analysis.statistics.significance import ALPHA, against_baseline
from pvbench.claims.rescoring import rescore
from pvbench.data.dataset import curves_of
from pvbench.data.landmarks import rough_key_points
from pvbench.data.matrices import nrel_modules
from pvbench.physics.constants import thermal_voltage
from pvbench.printed import Printed
from pvbench.reproduction.differences import SMALL_DIFFERENCE, like_printed, verdict_cell
from pvbench.reproduction.figures import curve_families, line_panels
from pvbench.reproduction.paper import Paper
from pvbench.reproduction.verdicts import Verdict
from pvbench.results.trial import SUCCESS_TOLERANCE, evaluations_to_reach, success_threshold

__all__ = [
    "ALPHA", "SMALL_DIFFERENCE", "SUCCESS_TOLERANCE", "Comparison", "Paper", "Printed", "Verdict", "against_baseline",
    "boxes", "convergence", "curve_families", "curves_of", "evaluations_to_reach", "legend_above", "like_printed",
    "line_panels", "line_styles", "nrel_modules", "panels", "rescore", "rough_key_points", "success_threshold",
    "thermal_voltage", "values_so_far", "verdict_cell",
]  # fmt: skip
