"""Every public function, class and method documents its arguments and what it returns."""

import ast
import inspect
import re
import typing
from pathlib import Path

import pytest

import pvbench
import pvbench.adapters


def public_objects(package):
    stub = ast.parse(Path(package.__file__).with_suffix(".pyi").read_text(encoding="utf-8"))
    for name in (alias.name for node in stub.body if isinstance(node, ast.ImportFrom) for alias in node.names):
        member = getattr(package, name)
        if not inspect.ismodule(member):
            yield name, member
        if inspect.isclass(member):
            yield from ((f"{name}.{method}", function) for method, function in public_methods(member))


def public_methods(cls):
    for name, member in inspect.getmembers(cls, inspect.isroutine):
        is_ours = (getattr(member, "__module__", None) or "").startswith("pvbench")
        if is_ours and (name == "__call__" or not name.startswith("_")):
            yield name, member


def section(docstring, heading):
    return "".join(re.findall(rf"^{heading}:\n((?: {{4}}.*\n?|\n)+)", docstring, re.MULTILINE))


def entries(docstring, heading):
    """What stands before the colon of each entry that has a description."""
    return re.findall(r"^ {4}\*{0,2}(\w[^:\n]*): +\S", section(docstring, heading), re.MULTILINE)


def unpacked_keywords(parameter):
    is_unpacked = typing.get_origin(parameter.annotation) is typing.Unpack
    return list(typing.get_args(parameter.annotation)[0].__annotations__) if is_unpacked else []


def faults(member):
    docstring = inspect.getdoc(member) or ""
    found = [] if re.match(r"(?!Args:|Attributes:|Returns:)\S", docstring) else ["no summary"]
    arguments, attributes = entries(docstring, "(?:Keyword )?Args"), entries(docstring, "Attributes")
    found += [f"several names in the entry '{entry}'" for entry in arguments + attributes if not entry.isidentifier()]
    if inspect.isclass(member):
        constructor = member.__init__
        is_written_out = inspect.isfunction(constructor) and not getattr(member, "_is_protocol", False)
        parameters = inspect.signature(constructor).parameters if is_written_out else {}
        arguments += entries(inspect.cleandoc(constructor.__doc__ or ""), "Args")
    else:
        signature = inspect.signature(member)
        parameters = signature.parameters
        if signature.return_annotation not in (None, "None") and not section(docstring, "(?:Returns|Yields)").strip():
            found.append("no Returns")
    names = [name for name in parameters if name != "self" and not name.startswith("_")]
    names += [name for parameter in parameters.values() for name in unpacked_keywords(parameter)]
    found += [f"'{name}' is undocumented" for name in names if name not in arguments + attributes]
    return found + [f"'{name}' is no argument" for name in arguments if name.isidentifier() and name not in names]


PUBLIC = dict([*public_objects(pvbench), *public_objects(pvbench.adapters)])


@pytest.mark.parametrize("name", PUBLIC)
def test_arguments_and_return_value_are_documented(name):
    assert faults(PUBLIC[name]) == []


def test_each_kind_of_fault_is_found():
    def power(voltage: float, current: float, cells: int) -> float:
        return voltage * current * cells

    power.__doc__ = "\nArgs:\n    voltage, current: in V and A.\n    cells: in series.\n    strings: in parallel."
    assert faults(power) == [
        "no summary",
        "several names in the entry 'voltage, current'",
        "no Returns",
        "'voltage' is undocumented",
        "'current' is undocumented",
        "'strings' is no argument",
    ]
    assert {"fit_curve", "Circuit", "Circuit.current", "SciPy"} <= set(PUBLIC)
