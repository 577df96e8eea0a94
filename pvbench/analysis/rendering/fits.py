"""The figures of fits to curves, to datasheets and to many conditions."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from pvbench.analysis.rendering.style import COLOURS, GREY, literal, panels
from pvbench.data.datasheet import Rating
from pvbench.fitting.conditions.result import JointFit, law_of
from pvbench.fitting.curve.fit import CurveFit
from pvbench.fitting.datasheet.fit import DatasheetFit
from pvbench.fitting.datasheet.fit import law_of as law_of_datasheet
from pvbench.physics.circuit import Circuit
from pvbench.physics.constants import STC_IRRADIANCE_W_M2, STC_TEMPERATURE_C
from pvbench.problems.models.fitted import LOW_LIGHT_W_M2, FittedLaw

_LINE_POINTS = 400
_MANY_POINTS = 2000  # More are drawn as pixels, which keeps a PDF small.
_MANY_CONDITIONS = 100  # More get smaller dots.
_MOST_TEMPERATURES = 4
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
        bottom.plot(curve.voltage, fit.circuit.current(curve.voltage) - curve.current, **dots)
        bottom.set(xlabel="Voltage (V)", ylabel="Model − measured")
        bottom.set_title(f"RMSE {EngFormatter('A').format_data(float(f'{fit.rmse:.4g}'))}", loc="right")
        for axes in (top, bottom):
            axes.axhline(0, color=GREY, linewidth=0.8, zorder=1)
            axes.yaxis.set_major_formatter(EngFormatter("A"))
    return figure


def datasheet_figure(fit: DatasheetFit) -> Figure:
    """The model's curves and its efficiency, with the datasheet's points on them."""
    sheet, noct, law = fit.datasheet, fit.datasheet.noct, law_of_datasheet(fit)
    with panels(1, 2, width=9, height=3.6) as (figure, (curves, efficiency)):
        _draw_condition(curves, fit.circuit, sheet, "STC", COLOURS[0])
        _draw_efficiency(efficiency, law, STC_TEMPERATURE_C, (50, 1200), color=COLOURS[0], label="model at 25 °C")
        if noct:
            warm = law.circuit(noct.irradiance, noct.temperature)
            _draw_condition(curves, warm, noct, f"NOCT, {noct.temperature:g} °C", COLOURS[1])
        stated = {STC_IRRADIANCE_W_M2: 100.0} | (
            {LOW_LIGHT_W_M2: 100 * sheet.efficiency_200} if sheet.efficiency_200 else {}
        )
        efficiency.plot(
            list(stated),
            list(stated.values()),
            "o",
            color=COLOURS[0],
            fillstyle="none",
            markersize=7,
            label="datasheet",
        )
        curves.set(xlabel="Voltage (V)", ylabel="Current (A)")
        curves.legend(loc="lower left")
        efficiency.legend(loc="lower right")
        figure.suptitle(f"{literal(sheet.name)}: {fit.model}")
    return figure


def efficiency_figure(fit: JointFit) -> Figure:
    """The measured efficiency against the irradiance, and the law's at the temperatures that were measured."""
    table, law = fit.fitted_errors, law_of(fit)
    irradiance, temperatures = table["irradiance"], np.unique(table["temperature"].round())
    if temperatures.size > _MOST_TEMPERATURES:
        temperatures = np.linspace(temperatures[0], temperatures[-1], _MOST_TEMPERATURES).round()
    measured = 100 * table["measured_pmp"] / irradiance * STC_IRRADIANCE_W_M2 / law.key_points().pmp
    with panels(width=6.4, height=4.2) as (figure, (axes,)):
        size = 28 if len(table) <= _MANY_CONDITIONS else 5
        dots = axes.scatter(irradiance, measured, size, table["temperature"], cmap="plasma", linewidths=0, zorder=3)
        figure.colorbar(dots, label=_AXES["temperature"])
        for temperature in temperatures:
            span = 0.9 * irradiance.min(), 1.05 * irradiance.max()
            _draw_efficiency(axes, law, temperature, span, color=dots.to_rgba(temperature), label=f"{temperature:g} °C")
        axes.legend(title="Model", loc="lower right")
        axes.set_title(f"{literal(fit.name)}\nMeasured (dots) and {fit.model} (lines)")
    return figure


def _draw_efficiency(axes: Any, law: FittedLaw, temperature: float, span: tuple[float, float], **style: Any) -> None:
    irradiance = np.geomspace(*span, 60)
    axes.plot(irradiance, [100 * law.efficiency(each, temperature) for each in irradiance], **style)
    axes.set(xlabel=_AXES["irradiance"], ylabel="Efficiency, relative to STC (%)")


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
