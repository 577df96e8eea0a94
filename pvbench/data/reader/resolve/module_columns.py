"""Which column of a table of modules gives each field, and in what unit."""

from typing import NamedTuple

from pvbench.data.reader.decode.sheet import spread
from pvbench.data.reader.layouts.module_table import ModuleTable, cell_of
from pvbench.data.reader.notation.fields import OF_A_SERIES, PLAIN_UNITS, UNIT_OPTIONS, field_of, name_rank
from pvbench.data.reader.notation.labels import UNIT_WORDS, Label, parse_label
from pvbench.data.reader.notation.units import Unit, parse_unit
from pvbench.data.reader.options import DatasheetOptions
from pvbench.data.reader.reading import Notes, listed, option, quoted
from pvbench.errors import InputError

BLANK = ("", "-", "–", "—", "n/a", "na", "nan", "none", "null", "#n/a")


class Column(NamedTuple):
    """Where a field is read.

    Attributes:
        position: None for a field that is printed outside the table.
        unit_position: of a column that gives each row its own unit.
        for_all: the text of a value that is printed once for all the modules.
    """

    position: int | None
    title: str
    unit: Unit | None
    unit_position: int | None = None
    for_all: str = ""


def find_columns(table: ModuleTable, options: DatasheetOptions, notes: Notes) -> dict[str, Column]:
    """The column of each field that the table has."""
    columns: dict[str, Column] = {}
    unit_positions = _unit_positions(table)
    for position, label in enumerate(table.labels):
        field = field_of(label)
        if field is None or field == "name":
            continue
        if field in columns:
            notes.warnings.append(
                f"{field} was read from {quoted(columns[field].title)}, not from the later {quoted(label.text)}."
            )
            continue
        unit = _unit(field, label, cell_of(table.units, position), options) or _sandia_unit(label, table)
        for_all = _printed_once(table, position, notes) if field in OF_A_SERIES else ""
        columns[field] = Column(position, label.text, unit, unit_positions.get(field), for_all)
    for label, value in table.outside:
        if (field := field_of(label)) and field not in columns:
            columns[field] = Column(None, label.text, _unit(field, label, "", options), None, value)
    for field in PLAIN_UNITS:
        if column := columns.get(field):
            symbol = column.unit.symbol if column.unit else f"{PLAIN_UNITS[field]} unless a value has its own unit"
            notes.facts.append(f"{field} from {quoted(column.title)} in {symbol}")
    if others := [quoted(label.text) for label in table.labels if label.text and not field_of(label)]:
        notes.facts.append(f"{listed(others)} not needed")
    notes.facts += ["with NOCT values"] if "noct_isc" in columns else []
    names = [c for c, label in enumerate(table.labels) if field_of(label) == "name"]
    if names or not table.labels[0].text:  # pandas gives its index no heading.
        ranks = {0: 1} if not table.labels[0].text else {}
        ranks |= {c: name_rank(table.labels[c]) for c in names}
        columns["name"] = Column(min(ranks, key=ranks.__getitem__), "", None)
    return columns


def _unit(field: str, label: Label, below: str, options: DatasheetOptions) -> Unit | None:
    given = options.get(UNIT_OPTIONS.get(field, ""))
    unit = parse_unit(str(given)) if given else label.unit or parse_unit(below)
    if label.strange_unit and not unit and field in UNIT_OPTIONS:
        raise InputError(f"The unit of {quoted(label.text)} is not known. Give {option(UNIT_OPTIONS[field])}.")
    return unit


def _sandia_unit(label: Label, table: ModuleTable) -> Unit | None:
    """Sandia's library, which the heading Isco marks, gives aIsc as a fraction of Isc and BVoco in volts."""
    if not any(other.words == ("isco",) for other in table.labels):
        return None
    return parse_unit({"aisc": "1/K", "bvoco": "V/K"}.get("".join(label.words), ""))


def _unit_positions(table: ModuleTable) -> dict[str, int]:
    """For each field, the column of its units: one that names the field, or one that follows it."""
    found = {}
    for position, label in enumerate(table.labels):
        cells = [cell for row in spread(table.modules) if (cell := cell_of(row, position))]
        if label.has(UNIT_WORDS) or (not label.text and cells and all(map(parse_unit, cells))):
            named = field_of(parse_label(" ".join(word for word in label.words if word not in UNIT_WORDS)))
            before = field_of(table.labels[position - 1]) if position else None
            # 'Isc unit' after 'Isc temp coeff' is about the coefficient.
            is_short_for_before = before and named and before.endswith(f"_{named}")
            if field := before if is_short_for_before else named or before:
                found[field] = position
    return found


def _printed_once(table: ModuleTable, position: int, notes: Notes) -> str:
    """The value of a cell that was merged across all the modules."""
    cells = [cell_of(row, position) for row in table.modules]
    filled = [cell for cell in cells if cell]
    if len(cells) == 1 or len(filled) != 1 or filled[0].lower() in BLANK or not (table.is_turned or cells[0]):
        return ""
    remark = f"{quoted(table.labels[position].text)} is printed once, and was used for every module"
    if table.is_turned:
        notes.facts.append(remark)
    else:  # The modules of a list need not be one series, as those of a datasheet are.
        notes.warnings.append(f"{remark}. If the modules differ, fill in the other rows.")
    return filled[0]
