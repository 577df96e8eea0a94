"""The figure of a law's errors over irradiance and temperature."""

import numpy as np
from matplotlib.figure import Figure

from pvbench.analysis.rendering.style import GREY, literal, panels
from pvbench.fitting.conditions.result import JointFit

_MANY_CONDITIONS = 100  # More get smaller dots.
_AXES = {"irradiance": "Irradiance (W/m²)", "temperature": "Temperature (°C)"}


def conditions_figure(fit: JointFit) -> Figure:
    """The errors of Pmp and Voc on held-out conditions, against each condition and coloured by the other."""
    table = fit.held_out_errors
    size = 28 if len(table) <= _MANY_CONDITIONS else 5
    with panels(2, 2, height=2.7, sharex="col", sharey="row") as (figure, axes):
        grid = np.array(axes).reshape(2, 2)
        sides = (("irradiance", "temperature", "plasma"), ("temperature", "irradiance", "viridis"))
        for column, (along, coloured, colours) in zip(grid.T, sides, strict=True):
            for panel, name in zip(column, ("pmp", "voc"), strict=True):
                panel.axhline(0, color=GREY, linewidth=0.8, zorder=1)
                errors = table[f"{name}_error_percent"]
                dots = panel.scatter(table[along], errors, size, table[coloured], cmap=colours, linewidths=0)
            column[-1].set_xlabel(_AXES[along])
            figure.colorbar(dots, ax=column[0], location="top", label=_AXES[coloured], aspect=30)
        grid[0, 0].set_ylabel("Error of Pmp (%)")
        grid[1, 0].set_ylabel("Error of Voc (%)")
        figure.supxlabel("A positive error means that the model is too high.", fontsize="small")
        score = f"Pmp is off by {fit.held_out['pmp_rms_percent']:.2f} % RMS on held-out conditions"
        figure.suptitle(f"{literal(fit.name)}\n{fit.model}: {score}")
    return figure
