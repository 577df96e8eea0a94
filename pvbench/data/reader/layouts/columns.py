"""Which columns of a table are the voltage and the current of each curve."""

import itertools
from typing import NamedTuple

import numpy as np

from pvbench.arrays import Floats
from pvbench.data.reader.layouts.rearranging import has_curve_shape
from pvbench.data.reader.notation.labels import DENSITY, Label, parse_label, vocabulary
from pvbench.data.reader.options import CurveOptions
from pvbench.data.reader.reading import PLAIN_CSV, Notes, listed, option, quoted
from pvbench.data.reader.tables.captions import conditions_in
from pvbench.data.reader.tables.table import Table
from pvbench.errors import InputError

_MEASURED = vocabulary("meas measured sense sensed actual")
_COMMANDED = vocabulary("set source applied setpoint target")
_OTHER_QUANTITIES = vocabulary(
    "time timestamp seconds zeit temps tiempo index idx power leistung puissance potencia resistance ohm ohms"
)
_OTHER_SYMBOLS = vocabulary("t s ms p r")
_DERIVED = vocabulary("abs absolute magnitude log ln norm normalised normalized")
_TOTALS = (("tot",), ("total",))  # A simulator such as SCAPS lists the parts of the current beside their total.
_PROPORTIONAL = 1e-4  # Two columns are one quantity if their squared cosine is this near 1, which allows for rounding.
_LEAST_TREND = 0.3  # A current correlates at least this much with its voltage, even with a sharp knee.
_KNEE_MARGIN = 0.02  # A smaller difference between Vmp/Voc and Imp/Isc does not tell the columns apart.
_EVEN_STEPS = 1.5  # The large steps of a programmed sweep are less than this multiple of its small ones.


class Pair(NamedTuple):
    voltage: int
    current: int


def find_pairs(table: Table, options: CurveOptions, notes: Notes) -> list[Pair]:
    values, filled = table.values[table.rows], table.filled_columns
    chosen = [column_named(table, options.get(name)) for name in ("voltage_column", "current_column")]  # type: ignore[arg-type]
    voltages, currents = (
        own or _candidates(table, quantity, [c for c in filled if [c] not in chosen])
        for quantity, own in zip(("voltage", "current"), chosen, strict=True)
    )
    if voltages == currents != []:
        raise InputError(f"The voltage and the current cannot both be {quoted(table.title(voltages[0]))}.")
    if not voltages or not currents:
        rest = [c for c in filled if c not in voltages + currents and _could_be_either(table.labels[c])]
        if len(rest) < (not voltages) + (not currents):
            raise _lacking(table, "current" if voltages else "voltage", filled)
        return _unnamed_pairs(table, values, voltages, currents, rest, notes)
    pairs = _matched(table, voltages, _without_twins(table, values, currents))
    if len(voltages) == 1 and not chosen[1]:
        _warn_of_unread_curves(table, values, voltages[0], [c for c in filled if c != voltages[0]], notes)
    light = [pair for pair in pairs if "dark" not in table.labels[pair.current].words]
    if 0 < len(light) < len(pairs):
        notes.facts.append("dark columns left out")
    return light or pairs


def _warn_of_unread_curves(table: Table, values: Floats, voltage: int, others: list[int], notes: Notes) -> None:
    """Under the headings V, A and B, the A passes for amperes. The B must then not vanish without a word."""
    named = (c for c in others if table.labels[c].text and _could_be_either(table.labels[c]))
    if unread := [quoted(table.title(c)) for c in named if has_curve_shape(values[:, voltage], values[:, c])]:
        notes.warnings.append(
            f"The numbers under {listed(unread)} have the shape of a curve, but no heading of a current, and were "
            f"not read. To read them, give {option('current_column')}."
        )


def column_named(table: Table, name: str | int | None) -> list[int]:
    """The column that the user names or numbers, in a list that is empty if they do not."""
    if name is None:
        return []
    wanted = str(name).strip()
    found = [c for c, label in enumerate(table.labels) if label.text.lower() == wanted.lower()]
    if not found and wanted.isdecimal() and 1 <= int(wanted) <= len(table.labels):
        return [int(wanted) - 1]
    found = found or [c for c, label in enumerate(table.labels) if label.words == parse_label(wanted).words != ()]
    if len(found) != 1:
        titles = listed(f"{c + 1} {quoted(label.text)}" for c, label in enumerate(table.labels))
        raise InputError(f"{quoted(wanted)} does not name one column. Give its name or number: {titles}.")
    return found


def _candidates(table: Table, quantity: str, filled: list[int]) -> list[int]:
    found = [c for c in filled if table.labels[c].quantity == quantity]
    found = [c for c in found if not _is_derived(table.labels[c])] or found
    found = [c for c in found if table.labels[c].stem in _TOTALS] or found
    found = [c for c in found if table.labels[c].is_named] or found
    return [c for c in found if not table.labels[c].has(_COMMANDED)] or found


def _is_derived(label: Label) -> bool:
    """Whether a column was computed for a plot, as abs(J) and |J| are."""
    return label.has(_DERIVED) or label.text.startswith("|")


def _could_be_either(label: Label) -> bool:
    """Whether a heading leaves open that its column is the voltage or the current."""
    if conditions_in(label.text):
        return True
    is_symbol = bool(label.words) and _OTHER_SYMBOLS.issuperset(label.words)
    is_other = is_symbol or label.has(_OTHER_QUANTITIES) or label.kind not in (None, "voltage", "current", "density")
    return label.quantity in (None, "device") and not is_other


def _lacking(table: Table, quantity: str, filled: list[int]) -> InputError:
    return InputError(
        f"No column is the {quantity}: there are only {listed(quoted(table.title(c)) for c in filled)}. Export "
        f"the {quantity} too or, if a heading is wrong, give {option(f'{quantity}_column')}. {PLAIN_CSV}"
    )


def _stem(label: Label) -> tuple[str, ...]:
    return tuple(word for word in label.stem if word not in _MEASURED)


def _without_twins(table: Table, values: Floats, currents: list[int]) -> list[int]:
    """One column where a file gives the same current twice, as I and as J: the one whose unit is surest."""

    def doubt(column: int) -> tuple[bool, bool]:
        label = table.labels[column]
        return label.unit is None, label.has(DENSITY) != (label.unit is None)

    kept: dict[tuple[str, ...], list[int]] = {}
    for column in sorted(currents, key=doubt):
        alike = kept.setdefault(_stem(table.labels[column]), [])
        others = (other for other in alike[:2] if table.labels[other] != table.labels[column])
        if not any(_proportional(values[:, column], values[:, other]) for other in others):
            alike.append(column)
    return sorted(itertools.chain(*kept.values()))


def _proportional(first: Floats, second: Floats) -> bool:
    both = ~np.isnan(first + second)
    first, second = first[both], second[both]
    return bool((first @ second) ** 2 >= (1 - _PROPORTIONAL) * (first @ first) * (second @ second) > 0)


def _matched(table: Table, voltages: list[int], currents: list[int]) -> list[Pair]:
    if len(voltages) == 1:
        return [Pair(voltages[0], current) for current in currents]
    by_stem = {_stem(table.labels[c]): c for c in voltages}
    if len(by_stem) == len(voltages) and all(_stem(table.labels[c]) in by_stem for c in currents):
        return [Pair(by_stem[_stem(table.labels[c])], c) for c in currents]
    if len(voltages) == len(currents):
        return [Pair(*pair) for pair in zip(voltages, currents, strict=True)]
    if len(currents) == 1 and currents[0] - 1 in voltages and currents[0] < voltages[-1]:
        return [Pair(currents[0] - 1, currents[0])]  # one of several V, I pairs side by side
    raise InputError(f"The voltage could be any of {listed(quoted(table.title(c)) for c in voltages)}. {_name_them()}")


def _unnamed_pairs(
    table: Table, values: Floats, voltages: list[int], currents: list[int], rest: list[int], notes: Notes
) -> list[Pair]:
    """The columns by their numbers, where the headings do not say."""
    needed = (not voltages) + (not currents)
    if len(rest) > needed:
        rest = [c for c in rest if np.nanmin(values[:, c]) < np.nanmax(values[:, c])]
    if len(rest) > needed and _counts_rows(values[:, rest[0]]):
        rest = rest[1:]
    known = [*voltages, *currents, *rest]
    if len(known) == 3 and _proportional(abs(values[:, known[0]] * values[:, known[1]]), abs(values[:, known[2]])):
        rest = rest[:-1]  # the power
    if len(voltages) == 1 and rest and all(_names_a_sample(table.labels[c]) for c in rest):
        sweeps = [c for c in rest if abs(_trend(values[:, voltages[0]], values[:, c])) > _LEAST_TREND]
        if sweeps == rest:  # one voltage column, then a column for each sample
            return [Pair(voltages[0], c) for c in rest]
    if len(rest) != needed or len(voltages) > 1:
        titles = listed(quoted(table.title(c)) for c in sorted(known))
        raise InputError(f"It is not clear which columns are the voltage and the current: {titles}. {_name_them()}")
    if counters := [c for c in rest if _counts_rows(values[:, c])]:
        raise InputError(
            f"{quoted(table.title(counters[0]))} counts in ones, like a row number. Export both the voltage and "
            f"the current or, if it is the voltage, give {option('voltage_column')}."
        )
    if needed == 1:
        return [Pair((voltages or rest)[0], current) for current in currents or rest]
    notes.facts.append("no column names")
    return [Pair(*rest) if _voltage_comes_first(*values[:, rest].T) else Pair(*rest[::-1])]


def _names_a_sample(label: Label) -> bool:
    return bool(label.text and (not label.unit or conditions_in(label.text)))


def _counts_rows(column: Floats) -> bool:
    return bool(column.size > 3 and column[0] in (0, 1) and (np.diff(column) == 1).all())


def _trend(first: Floats, second: Floats) -> float:
    both = ~np.isnan(first + second)
    return float(np.corrcoef(first[both], second[both])[0, 1]) if both.sum() > 2 else 0.0


def _voltage_comes_first(first: Floats, second: Floats) -> bool:
    """A sweep steps its voltage evenly, and an I-V curve keeps more of Isc than of Voc at its knee."""
    points = abs(first) + abs(second) > 0  # neither missing nor padding
    first, second = first[points], second[points]
    if first.size < 3 or _is_stepped(first):
        return True
    ends = first[np.argmin(abs(second))], second[np.argmin(abs(first))]
    across, up = first / ends[0], second / ends[1]
    knee = np.argmax(np.where((across > 0) & (up > 0), across * up, 0))
    if not across[knee] > up[knee] + _KNEE_MARGIN:
        return True
    if _is_stepped(second):
        return False
    raise InputError(f"The columns have no names, and the first looks more like the current. {_name_them()}")


def _is_stepped(column: Floats) -> bool:
    steps = np.diff(np.unique(column))
    return bool(steps.size > 2 and np.quantile(steps, 0.8) < _EVEN_STEPS * np.quantile(steps, 0.2))


def _name_them() -> str:
    return f"Give {option('voltage_column')} and {option('current_column')}, by name or by number from 1. {PLAIN_CSV}"
