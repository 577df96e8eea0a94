"""Where a report goes, and which files there are its own."""

import contextlib
import hashlib
import os
import re
from pathlib import Path

from pvbench.analysis.rendering.tables import slug
from pvbench.errors import InputError
from pvbench.fingerprints import digest

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)
# Only such paths are ever removed, whatever a record says.
_OWN_PATH = r"(?:tables/|figures/|ioh/(?:[\w-]+/)?)?[\w-]+\.(?:csv|tex|bib|png|pdf|json|dat)"
_UNLINKED = ("runs.csv", "summary.csv", "verdicts.csv")
_SIGNATURE = "<footer>Made by pvbench"


def study_folder(parent: Path, study: str) -> Path:
    """The study's own folder: its name if that is plain, and otherwise its letters and a hash of the name."""
    letters = re.sub(r"\W+", "-", study)[:40].strip("-") or "study"
    hashed = parent / f"{letters}--{digest(study)[:8]}"  # No plain name has two hyphens in a row.
    if slug(study) != study or _WINDOWS_DEVICE.fullmatch(study):
        return hashed
    # On macOS and Windows, names that differ only in case are one folder.
    taken = {path.name for path in parent.glob("*")}
    has_twin = study not in taken and study.casefold() in map(str.casefold, taken)
    return hashed if has_twin or hashed.name in taken else parent / study


def require_room_for_folder(folder: Path) -> None:
    if any(os.path.isfile(path) for path in (folder, *folder.parents)):  # noqa: PTH113 (it never raises)
        raise InputError(f"Cannot write to {folder}, because it is a file or lies under one. Choose another folder.")


def make_folder(folder: Path) -> None:
    require_room_for_folder(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write to {folder} ({error.strerror}). Choose another folder.") from None


def read_own_page(page: Path) -> str:
    """The page's HTML if pvbench wrote it, and otherwise nothing."""
    html = page.read_text(encoding="utf-8", errors="replace") if page.is_file() else ""
    return html if _SIGNATURE in html else ""


class FileRecord:
    """The files that were written for a page, listed with their checksums in a hidden file beside it.

    A file is listed as soon as it is written, so the next report also clears up after an interrupted one.
    """

    def __init__(self, page: Path) -> None:
        self._folder, self._path = page.parent, page.with_name(f".{page.stem}-files")
        self._current: dict[Path, str] = {}
        if not self._path.exists():  # A page without a record still links to all its tables and figures.
            html = read_own_page(page)
            names = [*re.findall(f'<a href="({_OWN_PATH})">', html), *_UNLINKED] if html else []
            self._append("".join(self._line(file) for file in map(self._folder.joinpath, names) if file.is_file()))
        self._earlier = set(self._path.read_text(encoding="utf-8", errors="replace").splitlines(keepends=True))

    def may_write(self, file: Path) -> bool:
        """Whether nothing is there, or a file of an earlier report that no one has edited."""
        return not file.is_symlink() and (not file.exists() or (file.is_file() and self._line(file) in self._earlier))

    def add(self, *files: Path) -> None:
        for file in files:
            self._current[file] = self._line(file)
            self._append(self._current[file])

    def current(self) -> list[Path]:
        return list(self._current)

    def remove_stale(self) -> None:
        """Remove the files of earlier reports that this one did not write again, unless someone has edited them."""
        by_folded_name = {str(file).casefold(): file for file in self._current}
        listed = self._path.read_text(encoding="utf-8", errors="replace")
        for checksum, name in re.findall(rf"^(\w+)  ({_OWN_PATH})$", listed, re.MULTILINE):
            file = self._folder / name
            twin = by_folded_name.get(str(file).casefold())
            if file.is_file() and not (twin and file.samefile(twin)) and _checksum(file) == checksum:
                file.unlink()
                with contextlib.suppress(OSError):  # Only an empty folder can be removed.
                    for parent in file.relative_to(self._folder).parents[:-1]:
                        (self._folder / parent).rmdir()
        self._path.write_text("".join(self._current.values()), encoding="utf-8")

    def _line(self, file: Path) -> str:
        return f"{_checksum(file)}  {file.relative_to(self._folder).as_posix()}\n"

    def _append(self, lines: str) -> None:
        with self._path.open("a", encoding="utf-8") as record:
            record.write(lines)


def _checksum(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()
