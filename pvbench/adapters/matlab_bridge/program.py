"""A MATLAB program: its file, and those beside it that it uses. They travel to workers with the optimiser."""

import codecs
import hashlib
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pvbench.errors import InputError
from pvbench.fingerprints import digest

_MOST_BYTES = 100_000_000
_DEEPEST_FOLDER = 3
# With these, a program can call a function whose name is nowhere in its text.
_CALLS_BY_TEXT = re.compile(r"\b(eval|evalc|str2func)\s*\(|\bfeval\s*\(\s*(\[|sprintf|strcat)")
_BLOCK_COMMENT = re.compile(r"^\s*[%#]\{\s*$.*?^\s*[%#]\}\s*$", re.MULTILINE | re.DOTALL)
# A text in quotes is matched so that a % inside it is kept. A quote that follows a value is a transposition.
_TEXT_OR_COMMENT = re.compile(r"""((?<![\w)\]}.'])'(?:[^'\n]|'')*'|"[^"\n]*")|\.\.\..*\n|[%#].*""")


@dataclass(frozen=True)
class Program:
    """
    Attributes:
        name: by which it is called: its file's, if that is a valid name.
        files: by their paths from the program's folder. Those from elsewhere are in ``added``.
        originals: where each of them is.
    """

    path: Path
    name: str
    files: dict[str, bytes]
    originals: dict[str, Path]

    @property
    def code(self) -> str:
        """Of the main file."""
        return code_of(self.files[f"{self.name}.m"])

    @property
    def code_hash(self) -> str:
        """Comments and layout do not count."""
        parts = (
            " ".join(re.findall(r"\S+|\n(?=\s*\S)", re.sub(r"\s*\n\s*", "\n", code_of(content).strip())))
            if name.endswith(".m")
            else hashlib.sha256(content).hexdigest()
            for name, content in self.files.items()
        )
        return digest(*self.files, *parts)

    @property
    def asks_for_the_problem(self) -> bool:
        return any("pvbench_problem" in code_of(content) for name, content in self.files.items() if name.endswith(".m"))


def read_program(path: Path) -> Program:
    path = path.expanduser().absolute()
    if not path.is_file():
        raise InputError(f"There is no file {path}.")
    if path.suffix != ".m":
        raise InputError(f"{path.name} is not a MATLAB function file. Its name must end in .m.")
    name = path.stem if re.fullmatch(r"[A-Za-z]\w*", path.stem, re.ASCII) else "pvbench_program"
    files = {path: path.read_bytes()}
    while added := [file for file in _used_by(files, path.parent) if file not in files]:
        if sum(file.stat().st_size for file in (*files, *added)) > _MOST_BYTES:
            raise InputError(
                f"The files that {path.name} names exceed {_MOST_BYTES // 10**6} MB. Give it its own folder."
            )
        files |= {file: file.read_bytes() for file in added}
    originals = {f"{name}.m" if file == path else _name_in_copy(file, path.parent): file for file in files}
    contents = {key: _as_utf8(files[file]) if key.endswith(".m") else files[file] for key, file in originals.items()}
    return Program(path, name, dict(sorted(contents.items())), originals)


def _name_in_copy(file: Path, folder: Path) -> str:
    if file.is_relative_to(folder):
        return file.relative_to(folder).as_posix()
    # A package, a class or a private function needs the folder that makes it one.
    kept = itertools.takewhile(lambda parent: parent[0] in "+@" or parent == "private", reversed(file.parts[:-1]))
    return "/".join(("added", *reversed(list(kept)), file.name))


def code_of(content: bytes) -> str:
    """The text without comments, and with continued lines joined."""
    text = _BLOCK_COMMENT.sub("", _as_utf8(content).decode().replace("\r\n", "\n").replace("\r", "\n"))
    return _TEXT_OR_COMMENT.sub(lambda found: found[1] or " ", text)


def _as_utf8(content: bytes) -> bytes:
    """Octave reads UTF-8. In another encoding only comments and messages are not ASCII, so they may be garbled."""
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace").encode()


def _used_by(files: dict[Path, bytes], folder: Path) -> Iterator[Path]:
    """The files whose names stand in the code so far, in the folder and in those below it that the code names."""
    code = "\n".join(code_of(content) for file, content in files.items() if file.suffix == ".m")
    words, uses_any = set(re.findall(r"\w+", code)), bool(_CALLS_BY_TEXT.search(code))

    def search(here: Path, depth: int) -> Iterator[Path]:
        for entry in sorted(here.iterdir()):
            if entry.is_dir():
                is_named = entry.name == "private" or entry.name.lstrip("+@") in words or "genpath" in words
                if is_named and depth < _DEEPEST_FOLDER and not entry.name.startswith("."):
                    yield from search(entry, depth + 1)
            elif entry.suffix in (".m", ".p") or entry.suffix.startswith(".mex"):
                if entry.stem in words or uses_any or here.name.startswith("@"):
                    yield entry
            elif (
                entry.is_file()
                and (entry.name in code if entry.suffix != ".mat" else entry.stem in code)
                and entry.suffix
            ):
                yield entry

    found = list(search(folder, 0))
    for added in _added_folders(code, folder):  # Its own folder hides them.
        found += [file for file in search(added, 0) if file.name not in {each.name for each in found}]
    return iter(found)


def _added_folders(code: str, folder: Path) -> Iterator[Path]:
    """Those that it gives to ``addpath`` as text, in one piece or in several."""
    for statement in re.findall(r"\baddpath\b([^;\n]*)", code):
        pieces = re.findall(r"""['"]([^'"]*)['"]""", statement) or statement.split()
        for text in (*pieces, "/".join(pieces).lstrip("/\\")):
            added = (folder / text.replace("\\", "/")).resolve()
            if text.strip("/\\") and added.is_dir():
                yield added
