"""The figures of fits to curves, to datasheets and to many conditions."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from pvbench.analysis.rendering.style import COLOURS, GREY, literal, panels
from pvbench.data.datasheet import Rating
from pvbench.fitting.conditions.result import JointFit
from pvbench.fitting.curve.fit import CurveFit
from pvbench.fitting.datasheet.fit import DatasheetFit
from pvbench.physics.circuit import Circuit
from pvbench.physics.translation import translate_desoto

_LINE_POINTS = 400
_MANY_POINTS = 2000  # More are drawn as pixels, which keeps a PDF small.
_MANY_CONDITIONS = 100  # More get smaller dots.
_AXES = {"irradiance": "Irradiance (W/m²)", "temperature": "Temperature (°C)"}


def curve_figure(fit: CurveFit) -> Figure:
    """The points with the model through them, above what the model misses."""
    curve, points = fit.curve, fit.key_points
    voltage = np.linspace(
        min(0, curve.voltage.min()), max(curve.voltage.max(), min(points.voc, 2 * curve.voltage.max())), _LINE_POINTS
    )
    dots: dict[str, Any] = {
        "linestyle": "",
        "marker": "o",
        "markersize": 3,
        "rasterized": curve.voltage.size > _MANY_POINTS,
    }
    with panels(2, 1, width=6.4, height=2.6, sharex=True, height_ratios=(2.4, 1)) as (figure, (top, bottom)):
        top.plot(curve.voltage, curve.current, **dots, label="measured")
        top.plot(voltage, fit.circuit.current(voltage), color=COLOURS[1], label=fit.model.replace("_", " "))
        power = EngFormatter("W").format_data(float(f"{points.pmp:.4g}"))
        top.plot(points.vmp, points.imp, "kD", fillstyle="none", markersize=7, label=f"maximum power, {power}")
        if curve.current.min() < -points.isc:  # Far forward bias would flatten the part that matters.
            top.set_ylim(-points.isc, 1.15 * curve.current.max())
        top.set(title=literal(curve.name), ylabel="Current")
        top.legend(loc="lower left")
        bottom.plot(curve.voltage, curve.current - fit.circuit.current(curve.voltage), **dots)
        bottom.set(xlabel="Voltage (V)", ylabel="Measured − model")
        bottom.set_title(f"RMSE {EngFormatter('A').format_data(float(f'{fit.rmse:.4g}'))}", loc="right")
        for axes in (top, bottom):
            axes.axhline(0, color=GREY, linewidth=0.8, zorder=1)
            axes.yaxis.set_major_formatter(EngFormatter("A"))
    return figure


def datasheet_figure(fit: DatasheetFit) -> Figure:
    """The model's curves, with the datasheet's points on them."""
    sheet, noct = fit.datasheet, fit.datasheet.noct
    with panels(width=6.4, height=4) as (figure, (axes,)):
        _draw_condition(axes, fit.circuit, sheet, "STC", COLOURS[0])
        if noct:
            warm = translate_desoto(
                fit.circuit, irradiance=noct.irradiance, temperature=noct.temperature, alpha_isc=sheet.alpha_isc
            )
            _draw_condition(axes, warm, noct, f"NOCT, {noct.temperature:g} °C", COLOURS[1])
        axes.set(title=literal(sheet.name), xlabel="Voltage (V)", ylabel="Current (A)")
        axes.legend(loc="lower left")
    return figure


def _draw_condition(axes: Any, circuit: Circuit, rating: Rating, condition: str, colour: str) -> None:
    voltage = np.linspace(0, circuit.key_points().voc, _LINE_POINTS)
    axes.plot(voltage, circuit.current(voltage), color=colour, label=f"model at {condition}")
    rated = [0, rating.vmp, rating.voc], [rating.isc, rating.imp, 0]
    axes.plot(*rated, "o", color=colour, fillstyle="none", markersize=7, label=f"datasheet at {condition}")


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
