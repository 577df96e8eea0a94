"""A paper's folder, whether it ships with pvbench or is the user's: its name, its protocol and its files."""

import logging
import os
import warnings
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from pvbench.errors import InputError, unknown
from pvbench.options import bundled_papers

if TYPE_CHECKING:
    import pandas as pd

    from pvbench.reproduction.schema import ProtocolSpec

PROTOCOL = "protocol.yaml"
QUICK_SUFFIX = "-quick"  # of the study of a reduced run
_USUAL_SCRIPT = "report.py"
# The index page keeps its own files under the first two, and MLflow keeps the last for itself.
_RESERVED_NAMES = ("tables", "index.html", "default")
_log = logging.getLogger("pvbench")


@dataclass(frozen=True)
class PaperFolder:
    """
    Attributes:
        name: of its study, and of its report's folder.
    """

    path: Path
    name: str
    is_bundled: bool

    @cached_property
    def spec(self) -> "ProtocolSpec":
        from pvbench.reproduction.schema import read_spec  # `pvbench list` needs only the names, and must be quick.

        return read_spec(self.path / PROTOCOL)

    @property
    def script(self) -> Path | None:
        """The file that draws the report, if there is one."""
        file = (self.path / (self.spec.script or _USUAL_SCRIPT)).resolve()
        if self.spec.script and not file.is_file():
            raise InputError(f"{self.path / PROTOCOL} names the script {self.spec.script}, but there is no {file}.")
        return file if file.is_file() else None

    def printed(self, name: str, labels: int) -> "pd.DataFrame":
        """A published table as text, indexed by its first columns."""
        import pandas as pd

        file = self.path / f"{name.removesuffix('.csv')}.csv"
        if not file.is_file():
            tables = [each.stem for each in self.path.glob("*.csv")]
            raise InputError(f"There is no file {file}. {unknown('table', name, tables)}")
        try:
            with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):  # of rows that are too long
                table = pd.read_csv(file, dtype=str, comment="#", keep_default_na=False, index_col=False)
        except (ValueError, pd.errors.ParserWarning) as error:
            raise InputError(f"Cannot read {file} as a table in UTF-8, with commas: {str(error).strip()}") from None
        table = table.fillna("").map(str.strip).rename(columns=str.strip)
        if not 0 < labels < len(table.columns):
            raise InputError(
                f"{file} needs {max(labels, 1)} column(s) of labels and then its numbers, with commas between them. "
                f"Its columns are: {', '.join(table.columns)}."
            )
        return table.set_index(list(table.columns[:labels]))


def bundled_paper_folders() -> list[PaperFolder]:
    """In the order that their protocols give."""
    return sorted(map(paper_at, bundled_papers().values()), key=lambda paper: paper.spec.order)


def find_paper(paper: str | os.PathLike[str]) -> PaperFolder:
    """The bundled paper of this name, or else the folder at this path. A ``Path`` is never a name."""
    path = Path(paper).expanduser()
    if isinstance(paper, str) and paper in bundled_papers():
        if (path / PROTOCOL).is_file() and not paper_at(path).is_bundled:
            _log.warning("%s is the bundled paper. For your folder of that name, write ./%s.", paper, paper)
        return paper_at(bundled_papers()[paper])
    if path.name == PROTOCOL and path.is_file():
        return paper_at(path.parent)
    if (path / PROTOCOL).is_file():
        return paper_at(path)
    if path.is_dir():
        raise InputError(f"{path.resolve()} has no {PROTOCOL}, which says what trials the paper ran.")
    if paper == path.name:
        raise InputError(f"{unknown('paper', paper, bundled_papers())} Or give the path of your own paper's folder.")
    raise InputError(f"There is no folder {path.resolve()}.")


def paper_at(path: Path) -> PaperFolder:
    """A user's paper never gets the name of a bundled one, so it cannot replace that one's report or join its study."""
    path = path.resolve()
    for name, bundled in bundled_papers().items():
        if path == bundled.resolve():
            return PaperFolder(path, name, is_bundled=True)
    is_taken = path.name.casefold().removesuffix(QUICK_SUFFIX) in (*bundled_papers(), *_RESERVED_NAMES)
    return PaperFolder(path, f"own-{path.name}" if is_taken else path.name, is_bundled=False)
