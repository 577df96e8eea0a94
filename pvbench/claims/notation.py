"""Parameters and limits as papers write them: ``I01_uA=0.749; n1=2.0``, or ``Iph 0-1 A; module n 1-50``."""

import re

from pvbench.errors import InputError
from pvbench.printed import Printed
from pvbench.problems.box import Limits
from pvbench.problems.parameters import quantity_of, without_diode_number

_SYMBOLS = {
    "photocurrent": "iph|il|ipv|ip|ig",
    "saturation_current": "i0|io|isd|is|isat",
    "ideality": "n|a|m|η",
    "resistance_series": "rs|rse|rser|rseries",
    "resistance_shunt": "rsh|rp|rshunt",
}
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "n": 1e-9, "p": 1e-12}
_UNIT = r"(?P<prefix>[kmuµμnp]?)(?P<unit>A|Ω|[Oo]hms?)"
_NUMBER = r"[\d.]+(?:[eE][-+−]?\d+)?"
# No cell has a higher ideality, so a higher limit is most likely the cell's times the cells in series.
_HIGHEST_CELL_IDEALITY = 10


def read_parameters(text: str) -> dict[str, Printed]:
    """NAME=VALUE pairs, in SI units unless a name or a value has a unit."""
    pairs = re.findall(r"([^=,;]*?)\s*=\s*([^=,;\s]+(?: \S*[AΩms](?![^\s,;]))?)[\s,;]*|([^,;]+)[,;]*", text.strip())
    if rests := [rest.strip() for *_, rest in pairs if rest.strip()]:
        raise InputError(f"Parameters are NAME=VALUE pairs with decimal points, not '{rests[0]}'.")
    return dict(read_parameter(name, value) for name, value, _ in pairs if name)


def read_parameter(label: str, value: str) -> tuple[str, Printed]:
    """The value's own unit goes before that of its label."""
    number, unit = _split_unit(value)
    name, scale = parameter_of(f"{parameter_of(label)[0]} {unit}" if unit else label)
    return name, Printed(number, scale)


def read_limits(text: str, cells: int, strings: int = 1) -> list[Limits]:
    """In SI units, with the ideality per cell: first read as those of the whole module, and then of one cell."""
    of_module, of_cell = {}, {}
    for item in filter(str.strip, re.split(r";|,(?=\s*[^\W\d])", text)):
        span = rf"[\s=:∈]+\[?\s*(?P<least>{_NUMBER})\s*(?:[-–,]|to|\.\.)\s*(?P<most>{_NUMBER})\s*\]?"
        note = r"(?:\s*\([^()]*\))?"
        found = re.fullmatch(rf"(?P<module>module )?(?P<name>.+?){span}\s*(?P<unit>[^\s(]*){note}", item.strip())
        if not found:
            raise InputError(f"Limits look like 'Rs 0-0.5; I0 0-1 uA', not '{item.strip()}'.")
        name, scale = parameter_of(f"{found['name']} {found['unit']}")
        least, most = (Printed(found[end], scale).value for end in ("least", "most"))
        of_module[name] = of_cell[name] = (least, most)
        if without_diode_number(name) == "ideality" and (found["module"] or most > _HIGHEST_CELL_IDEALITY):
            of_module[name] = (least / cells, most / cells)
        if found["module"]:
            of_cell[name] = of_module[name]
        elif name.startswith("resistance"):
            of_cell[name] = (least * cells / strings, most * cells / strings)
    return [of_module] if of_cell == of_module else [of_module, of_cell]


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
