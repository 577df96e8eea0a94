"""Nested data, from JSON or MATLAB, as tables with the values that surround them written above."""

import itertools
import json
import re
from collections.abc import Iterator
from typing import Any

from pvbench.data.reader.decode import source
from pvbench.data.reader.notation.labels import UNIT_WORDS, parse_label, vocabulary
from pvbench.data.reader.notation.units import parse_unit
from pvbench.errors import InputError

Rows = list[list[str]]

MOST_DEPTH = 32  # Measurements nest a few levels deep, and Python's stack ends near a thousand.
_MOST_STATED = 50  # Only this many of the nearest values are repeated above each table, which keeps the size linear.
_LONGEST_TEXT = 200  # The same holds for the characters of a key or a value.
_JSON_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*(?:\{|\[\s*[-\d"\[{]|\]\s*$))')
_CONTAINERS = vocabulary("conditions meta metadata info header settings parameters params results summary")
_NAME_KEYS = vocabulary("name label id")
_VALUE_KEYS = vocabulary("value values data")


def is_json(text: str) -> bool:
    return bool(_JSON_START.match(text))


def json_tree(text: str) -> Any:
    """The content of a JSON text. Several documents, as in JSON Lines, make a list.

    It is None if other text follows, as it does where JSON is only the header of a table.
    """
    decoder, documents, gap = json.JSONDecoder(parse_int=str, parse_float=str), [], re.compile(r"\s*")
    text, end = text.strip(), 0
    try:
        while end < len(text):
            if text[end] not in "{[":
                return None
            document, end = decoder.raw_decode(text, end)
            documents.append(document)
            source.check_size(len(documents))
            end += len(gap.match(text, end)[0])  # type: ignore[index]
    except json.JSONDecodeError as error:
        raise InputError(f"This is not valid JSON: {error}. Export it again.") from None
    except RecursionError:
        raise _too_deep() from None
    return documents[0] if len(documents) == 1 else documents


def tree_tables(tree: Any) -> list[tuple[str, Rows]]:
    """Each table of a tree, with its name. A tree of single values alone is a table of one row.

    An array that fits into no table gives an empty one, so that it is named as unused.
    """
    tree = _simplified(tree, 0)
    found, lines, cells = [], 0, 0
    for name, rows in _tables(tree, "", {}):
        lines, cells = lines + len(rows), cells + sum(map(len, rows))
        source.check_size(lines, cells, max(map(len, rows), default=0))
        found.append((name, rows))
    placed = {cell for _, rows in found for row in rows for cell in row}
    found = found or [("", _record_rows([tree] if isinstance(tree, dict) else [], {}))]
    lost = dict.fromkeys(name for name, array in _arrays(tree, "") if not placed.issuperset(array))
    return [*found, *((name, []) for name in lost)]


def _arrays(node: Any, name: str) -> Iterator[tuple[str, list[str]]]:
    if _is_row(node):
        yield name, node
    elif not isinstance(node, str):
        for key, child in node.items() if isinstance(node, dict) else ((name, each) for each in node):
            yield from _arrays(child, key)


def _too_deep() -> InputError:
    return InputError(f"The data are nested deeper than the limit of {MOST_DEPTH} levels. Export a flatter file.")


def _simplified(node: Any, depth: int) -> Any:
    """The tree with text for every single value, and with each {value, unit} moved into its key."""
    if not isinstance(node, dict | list):
        return "" if node is None else " ".join(str(node).split())
    if depth > MOST_DEPTH:
        raise _too_deep()
    if isinstance(node, list):
        source.check_size(len(node))
        return [_simplified(each, depth + 1) for each in node]
    if node and all(key == str(number) for number, key in enumerate(node)):  # pandas writes a column like this.
        return _simplified(list(node.values()), depth)
    simple = {}
    for key, child in node.items():
        name, value = key[:_LONGEST_TEXT], _simplified(child, depth + 1)
        if isinstance(value, dict):
            units = [text for inner, text in value.items() if inner.lower() in UNIT_WORDS and isinstance(text, str)]
            values = [each for inner, each in value.items() if inner.lower() in _VALUE_KEYS]
            if units and len(values) == 1:
                name, value = f"{name} ({units[0][:_LONGEST_TEXT]})", values[0]
        simple[name] = value
    return simple


def _tables(node: Any, name: str, stated: dict[str, str]) -> Iterator[tuple[str, Rows]]:
    if isinstance(node, dict):
        yield from _dictionary_tables(node, name, stated)
    elif _is_matrix(node):
        yield name, [*_stated_rows(stated), *node]
    elif isinstance(node, list) and node and all(map(_is_record, node)):
        yield name, [*_stated_rows(stated), *_record_rows(node, stated)]
    elif isinstance(node, list):
        vectors = [each for each in node if _is_row(each)]
        if len(vectors) > 1:  # A row of MATLAB's cells, such as {V, I, 'name'}.
            yield next((each for each in node if isinstance(each, str)), name), [*_stated_rows(stated), *vectors]
        for each in node:
            yield from _tables(each, name, stated)


def _dictionary_tables(node: dict[str, Any], name: str, outer: dict[str, str]) -> Iterator[tuple[str, Rows]]:
    own = dict(_single_values(node))
    stated = dict([*outer.items(), *own.items()][-_MOST_STATED:])
    name = next((text for key, text in own.items() if key.lower() in _NAME_KEYS), name)
    if _is_row(node.get("columns")) and _is_matrix(node.get("data")):  # pandas' split form
        units = [node["units"]] if _is_row(node.get("units")) else []
        yield name, [*_stated_rows(stated), [_with_unit(key, stated) for key in node["columns"]], *units, *node["data"]]
        return
    vectors = {key: value for key, value in node.items() if _is_row(value) and len(value) > 1}
    matrices = {key: value for key, value in node.items() if _is_matrix(value) and _is_electrical(key)}
    if matrices:
        yield from _matrix_tables(vectors, matrices, stated)
    elif len(vectors) > 1:
        yield name, _column_rows(vectors, stated)
    voltages = {key: value for key, value in vectors.items() if parse_label(key).quantity == "voltage"}
    for key, value in node.items():
        if key not in matrices and key not in vectors:
            yield from _tables(
                _with_voltages(value, voltages), name if len(node) == len(own) + 1 and name else key, stated
            )


def _with_voltages(node: Any, voltages: dict[str, list[str]]) -> Any:
    """Curves that list only their currents take the voltages that stand beside them."""
    if not voltages or isinstance(node, str):
        return node
    if isinstance(node, list):
        return [_with_voltages(each, voltages) for each in node]
    quantities = {parse_label(key).quantity for key, value in node.items() if _is_row(value)}
    if "current" in quantities:
        return node if "voltage" in quantities else dict(itertools.islice(voltages.items(), 1)) | node
    return {key: _with_voltages(value, voltages) for key, value in node.items()}


def _matrix_tables(
    vectors: dict[str, list[str]], matrices: dict[str, Rows], stated: dict[str, str]
) -> Iterator[tuple[str, Rows]]:
    """One table for each curve, where the currents, and perhaps the voltages, are matrices."""
    shared = {key: value for key, value in vectors.items() if parse_label(key).quantity == "voltage"}
    first = next(iter(matrices.values()))
    if _curves_are_columns(first, list(shared.values()), matrices):
        source.check_size(0, sum(len(rows) * max(map(len, rows)) for rows in matrices.values()))
        matrices = {key: _turned(rows) for key, rows in matrices.items()}
    counts = {len(rows) for rows in matrices.values()}
    if len(counts) > 1:
        raise InputError("The matrices of voltages and currents hold different numbers of curves. Correct the file.")
    count = counts.pop()
    for_each = [(key, value) for key, value in vectors.items() if len(value) == count and key not in shared]
    for k in range(count):
        own = {key: value[k] for key, value in for_each[:_MOST_STATED]}
        yield "", _column_rows(shared | {key: rows[k] for key, rows in matrices.items()}, stated | own)


def _curves_are_columns(first: Rows, voltages: Rows, matrices: dict[str, Rows]) -> bool:
    if voltages:
        return len(first) == len(voltages[0]) != len(first[0])
    voltage = next((rows for key, rows in matrices.items() if parse_label(key).quantity == "voltage"), first)
    middle = voltage[len(voltage) // 2]
    return _spread([row[len(row) // 2] for row in voltage if row]) > _spread(middle)  # A sweep covers more volts.


def _spread(cells: list[str]) -> float:
    numbers = [float(cell) for cell in cells if re.fullmatch(r"-?\d+(\.\d*)?([eE][-+]?\d+)?", cell)]
    return max(numbers, default=0.0) - min(numbers, default=0.0)


def _single_values(node: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """The values of a dictionary and of those in it that hold no lists. {ambient: {T: 9}} gives 'ambient T'."""
    for key, value in node.items():
        if isinstance(value, str):
            yield f"{prefix}{key}", value[:_LONGEST_TEXT]
        elif _is_record(value):
            yield from _single_values(value, prefix if key.lower() in _CONTAINERS else f"{prefix}{key} ")


def _column_rows(columns: dict[str, list[str]], stated: dict[str, str]) -> Rows:
    source.check_size(0, len(columns) * max(map(len, columns.values())))
    return [*_stated_rows(stated), [_with_unit(key, stated) for key in columns], *_turned(list(columns.values()))]


def _record_rows(nodes: list[dict[str, Any]], stated: dict[str, str]) -> Rows:
    records = [dict(_single_values(node)) for node in nodes]
    keys = list(dict.fromkeys(key for record in records for key in record))
    source.check_size(len(records), len(records) * len(keys), len(keys))
    units = stated | dict(itertools.islice(records[0].items(), _MOST_STATED)) if records else {}
    return [[_with_unit(key, units) for key in keys], *([record.get(key, "") for key in keys] for record in records)]


def _stated_rows(stated: dict[str, str]) -> Rows:
    return [[f"{_with_unit(key, stated)}:", text] for key, text in stated.items()]


def _with_unit(key: str, stated: dict[str, str]) -> str:
    """A key with the unit that another key gives it, such as "current_unit": "mA"."""
    label = parse_label(key)
    if label.unit or not label.quantity or label.has(UNIT_WORDS):
        return key
    for other, text in stated.items():
        about = parse_label(other)
        if about.has(UNIT_WORDS):
            subject = " ".join(word for word in about.words if word not in UNIT_WORDS)
            if parse_label(subject or (text if parse_unit(text) else "")).quantity == label.quantity:
                return f"{key} ({text})"
    return key


def _turned(rows: Rows) -> Rows:
    return [list(column) for column in itertools.zip_longest(*rows, fillvalue="")]


def _is_electrical(key: str) -> bool:
    return parse_label(key).quantity in ("voltage", "current")


def _is_row(node: Any) -> bool:
    return isinstance(node, list) and all(isinstance(each, str) for each in node)


def _is_matrix(node: Any) -> bool:
    return isinstance(node, list) and bool(node) and all(map(_is_row, node))


def _is_record(node: Any) -> bool:
    return isinstance(node, dict) and all(isinstance(each, str) or _is_record(each) for each in node.values())
