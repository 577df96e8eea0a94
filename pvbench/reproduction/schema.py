"""The form of ``protocol.yaml``, and the messages for a file that does not have it. See docs/add-a-paper.md."""

import re
from pathlib import Path
from typing import Annotated, Any, Self

import yaml
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from pvbench.errors import InputError, unknown

# An override whose value is a file that the user may supply: KEY={NAME}.
DATA_SLOT = re.compile(r"(.*)=\{(\w+)\}")
_YAML_MERGE, _YAML_TEXT = "tag:yaml.org,2002:merge", "tag:yaml.org,2002:str"


def _flattened(overrides: object) -> list[str]:
    """Lists may nest, so that YAML's anchors can share them."""
    if not isinstance(overrides, list):
        raise ValueError(f"Write a list of overrides, such as [algorithm=pso, runs=10], not {overrides!r}.")
    flat = []
    for item in overrides:
        flat += _flattened(item) if isinstance(item, list) else [_override(item)]
    return flat


def _override(text: object) -> str:
    if not isinstance(text, str) or not re.match(r"~.|[^=]+=", text):
        raise ValueError(f"{text!r} is not an override. Write KEY=VALUE, in quotes if it holds commas or brackets.")
    if re.match(r"[+~]*(study|executor)\b", text):
        raise ValueError(f"'{text}' would have no effect. The folder names the study, and the caller the executor.")
    return text


def _axis(axis: object) -> str | dict[str, list[str]]:
    if isinstance(axis, dict) and axis:
        return {label: _flattened(overrides) for label, overrides in axis.items()}
    if isinstance(axis, str) and "=" in axis and not axis.startswith("~"):
        return _override(axis)
    raise ValueError("An axis is one sweep, such as algorithm=de,pso, or has a line LABEL: [OVERRIDES] for each label.")


Overrides = Annotated[list[str], BeforeValidator(_flattened)]
Axis = Annotated[str | dict[str, list[str]], BeforeValidator(_axis)]


class _Section(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True)

    @model_validator(mode="before")
    @classmethod
    def _has_known_keys(cls, given: object) -> object:
        if not isinstance(given, dict):
            raise ValueError(f"Write lines of the form KEY: VALUE. The keys are: {', '.join(cls.model_fields)}.")
        for key in given:
            if key not in cls.model_fields:
                hint = " Values that are only there to be shared go under anchors." * ("anchors" in cls.model_fields)
                raise ValueError(f"{unknown('key', key, cls.model_fields)}{hint}")
        return given


class Reduction(_Section):
    """What a quick run changes in a sweep."""

    overrides: Overrides = []
    axes: dict[str, Axis] = {}
    budget_factor: float = Field(default=1.0, gt=0, le=1)


class SweepSpec(_Section):
    """A trial for each combination along the axes."""

    overrides: Overrides = []
    axes: dict[str, Axis] = {}
    quick: Reduction = Reduction()
    printed: str | None = None  # the table that the default report judges

    @model_validator(mode="after")
    def _reduces_its_own_axes(self) -> Self:
        for name in self.quick.axes.keys() - self.axes.keys():
            raise unknown("axis under quick:", name, self.axes)
        return self

    def all_overrides(self) -> list[str]:
        axes = [axis for axis in (*self.axes.values(), *self.quick.axes.values()) if isinstance(axis, dict)]
        return [
            *self.overrides,
            *self.quick.overrides,
            *(each for axis in axes for own in axis.values() for each in own),
        ]


class ProtocolSpec(_Section):
    title: str
    citation: str = ""
    script: str | None = None  # relative to the folder
    order: int = 0  # among the papers of an index page
    data: dict[str, str] = {}
    anchors: Any = None
    sweeps: dict[str, SweepSpec] = Field(min_length=1)

    @model_validator(mode="after")
    def _declares_its_data(self) -> Self:
        for override in (each for sweep in self.sweeps.values() for each in sweep.all_overrides()):
            if (slot := DATA_SLOT.fullmatch(override)) and slot[2] not in self.data:
                raise ValueError(f"'{override}' needs a line for {slot[2]} under data, which says what that file is.")
        return self


def read_spec(file: Path) -> ProtocolSpec:
    try:
        with file.open(encoding="utf-8-sig") as stream:
            return ProtocolSpec.model_validate(yaml.load(stream, _Loader))
    except (yaml.YAMLError, UnicodeDecodeError, RecursionError) as error:
        raise InputError(f"Cannot read {file}: {error}") from None
    except ValidationError as error:
        faults = [f"{file}{_describe(fault)}" for fault in error.errors()]
        raise InputError("\n".join(faults)) from None


def _describe(fault: Any) -> str:
    place = f", at {'.'.join(map(str, fault['loc']))}" if fault["loc"] else ""
    if fault["type"] == "value_error":
        return f"{place}: {fault['ctx']['error']}"
    if fault["type"] == "missing":
        return f"{place}: This key is required."
    return f"{place}: {fault['msg']}. It is {fault['input']!r}."


class _Loader(yaml.SafeLoader):
    """Keeps keys as they are typed, since labels such as 0.10 or NO are text. A repeated key is an error."""

    def compose_mapping_node(self, anchor: Any) -> Any:
        node, seen = super().compose_mapping_node(anchor), set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.tag != _YAML_MERGE:
                if key.value in seen:
                    raise yaml.MarkedYAMLError(problem=f"'{key.value}' is given twice", problem_mark=key.start_mark)
                key.tag = _YAML_TEXT
                seen.add(key.value)
        return node
