"""A suite: a named set of problems, each given by its overrides. It comes from a config, or from a folder of files."""

from pathlib import Path
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from pvbench.data.reader import read_curves
from pvbench.errors import InputError
from pvbench.harness.config.overrides import as_text

# What may lie beside the curves in a folder.
_OTHER_SUFFIXES = (".md", ".py", ".yaml", ".yml", ".pdf", ".png", ".jpg", ".html", ".db")


class Member(BaseModel):
    """
    Attributes:
        device: what was measured. Curves of one device are not independent. By default it is the dataset's name.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)
    overrides: list[str]
    device: str = ""


class Suite(BaseModel):
    """
    Attributes:
        overrides: those that all its problems share.
        problems: by their labels.
        scoring: what ranks on it: the quality of the ``final`` fit, or ``anytime`` performance.
        superseded: why it should no longer be used, if so.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)
    name: str
    version: int | None = None
    overrides: list[str] = []
    problems: dict[str, Member] = Field(min_length=1)
    scoring: Literal["final", "anytime"] = "final"
    superseded: str = ""

    @field_validator("problems", mode="before")
    @classmethod
    def _allow_plain_lists(cls, problems: Any) -> Any:
        if not isinstance(problems, dict):
            return problems
        return {label: {"overrides": own} if isinstance(own, list) else own for label, own in problems.items()}

    @property
    def title(self) -> str:
        return self.name if self.version is None else f"{self.name}, version {self.version}"

    @classmethod
    def from_config(cls, option: str, config: Any) -> Self:
        try:
            return cls.model_validate({"name": option} | config if isinstance(config, dict) else config)
        except ValidationError as error:
            first = error.errors()[0]
            where = ".".join(map(str, first["loc"])) or "its file"
            raise InputError(f"The suite {option} cannot be used. In {where}: {first['msg']}.") from None

    @classmethod
    def from_folder(cls, folder: Path) -> Self:
        """A problem for each curve of each file. The curves of one file count as one device."""
        problems = {}
        for file in sorted(folder.iterdir()):
            if file.is_file() and not file.name.startswith((".", "~")) and file.suffix.lower() not in _OTHER_SUFFIXES:
                labels = _labels_of_curves(file)
                for label in labels or [""]:
                    overrides = ["dataset=file", as_text("dataset.path", str(file))]
                    overrides += [as_text("dataset.curve", label)] if label else []
                    problems[f"{file.name}:{label}" if label else file.name] = Member(
                        overrides=overrides, device=file.name
                    )
        if not problems:
            raise InputError(f"The folder {folder} holds no file of curves, so it cannot be used as a suite.")
        return cls(name=folder.resolve().name, problems=problems)


def _labels_of_curves(file: Path) -> list[str]:
    """Empty if the file has one curve. If it cannot be read, its problem says why, or has options that help."""
    try:
        readings = read_curves(file)
    except InputError:
        return []
    return [reading.label for reading in readings] if len(readings) > 1 else []
