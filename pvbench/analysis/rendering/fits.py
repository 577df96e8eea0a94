"""Figures of a fitted curve and of a fitted datasheet."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from pvbench.analysis.rendering.style import COLOURS, GREY, literal, panels
from pvbench.data.datasheet import Rating
from pvbench.fitting.curve.fit import CurveFit
from pvbench.fitting.datasheet.fit import DatasheetFit
from pvbench.physics.circuit import Circuit
from pvbench.physics.translation import translate_desoto

_LINE_POINTS = 400
_MANY_POINTS = 2000  # More are drawn as pixels, which keeps a PDF small.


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
