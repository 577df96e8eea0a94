"""Parameters and limits as papers write them: ``I01_uA=0.749; n1=2.0``, or ``Iph 0-1 A; module n 1-50``."""

import re

from pvbench.errors import InputError
from pvbench.printed import Printed
from pvbench.problems.parameters import quantity_of, without_diode_number

_SYMBOLS = {
    "photocurrent": "iph|il|ipv",
    "saturation_current": "i0|io|isd|is|isat",
    "ideality": "n|a",
    "resistance_series": "rs",
    "resistance_shunt": "rsh|rp",
}
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "n": 1e-9, "p": 1e-12}
_UNIT = r"(?P<prefix>[kmuµμnp]?)(?P<unit>A|Ω|[Oo]hms?)"
_NUMBER = r"[\d.]+(?:[eE][-+−]?\d+)?"
# No cell has a higher ideality, so a module's higher one is the cell's times the cells in series.
_HIGHEST_CELL_IDEALITY = 10


def read_parameters(text: str, cells: int, *, of_module: bool | None = None) -> dict[str, Printed]:
    """NAME=VALUE pairs, in SI units at the terminals unless a name or a value has a unit.

    Args:
        of_module: whether the idealities are the module's; by default if any is too high for a cell.
    """
    pairs = re.findall(r"([^=,;]*?)\s*=\s*([^=,;\s]+(?: \S*[AΩm](?![^\s,;]))?)[\s,;]*|([^,;]+)[,;]*", text.strip())
    for *_, rest in pairs:
        if rest.strip():
            raise InputError(f"Parameters are NAME=VALUE pairs with decimal points, not '{rest.strip()}'.")
    return with_ideality_per_cell([(name, value) for name, value, _ in pairs if name], cells, of_module)


def with_ideality_per_cell(pairs: list[tuple[str, str]], cells: int, of_module: bool | None) -> dict[str, Printed]:
    parameters = {}
    for label, value in pairs:
        number, unit = _split_unit(value)
        name, scale = parameter_of(f"{label} {unit}")
        parameters[name] = Printed(number, scale)
    idealities = {name: each for name, each in parameters.items() if without_diode_number(name) == "ideality"}
    if of_module or (of_module is None and any(each.value > _HIGHEST_CELL_IDEALITY for each in idealities.values())):
        parameters |= {name: Printed(each.text, 1 / cells) for name, each in idealities.items()}
    return parameters


def read_limits(text: str, cells: int) -> tuple[dict[str, tuple[float, float]], bool | None]:
    """The limits in SI units, with the ideality per cell; and whether they gave a module's ideality, if any."""
    limits, of_module = {}, None
    for item in filter(str.strip, text.split(";")):
        span = rf"[\s=:]+\[?\s*(?P<least>{_NUMBER})\s*(?:[-–,]|to|\.\.)\s*(?P<most>{_NUMBER})\s*\]?"
        found = re.fullmatch(rf"(?P<module>module )?(?P<name>.+?){span}\s*(?P<unit>\S*)", item.strip())
        if not found:
            raise InputError(f"Limits look like 'Rs 0-0.5; I0 0-1 uA', not '{item.strip()}'.")
        name, scale = parameter_of(f"{found['name']} {found['unit']}")
        least, most = (Printed(found[end], scale).value for end in ("least", "most"))
        if without_diode_number(name) == "ideality":
            of_module = bool(found["module"]) or most > _HIGHEST_CELL_IDEALITY
            least, most = (least / cells, most / cells) if of_module else (least, most)
        limits[name] = (least, most)
    return limits, of_module


def parameter_of(label: str) -> tuple[str, float]:
    """pvbench's name for a label such as ``I01 (µA)``, and the factor to SI units. An unknown label stays as it is."""
    name, scale, unit = label.strip(), 1.0, None
    if found := re.fullmatch(rf"(.+?)[\s_/(\[]+{_UNIT}[)\]]?", name):
        name, scale, unit = found[1], _PREFIXES[found["prefix"]], "A" if found["unit"] == "A" else "Ω"
    for stem, symbols in _SYMBOLS.items():
        if found := re.fullmatch(rf"(?:{symbols})[_,]?([123])?", name, re.IGNORECASE):
            name = f"{stem}_{found[1]}" if found[1] else stem
    if unit and quantity_of(name).unit != unit:
        raise InputError(f"'{label.strip()}' has the wrong unit for {name}.")
    return name, scale


def _split_unit(value: str) -> tuple[str, str]:
    found = re.fullmatch(rf"(.*\d)\s*({_UNIT})", value.strip())
    return (found[1], found[2]) if found else (value, "")
