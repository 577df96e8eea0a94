"""A MATLAB program: its file, and those beside it that it uses. They travel to workers with the optimiser."""

import codecs
import hashlib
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
        files: by their paths from the program's folder.
    """

    path: Path
    name: str
    files: dict[str, bytes]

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

    def original_of(self, name: str) -> Path:
        return self.path if name == f"{self.name}.m" else self.path.parent / name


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
    named = {f"{name}.m" if file == path else file.relative_to(path.parent).as_posix(): files[file] for file in files}
    return Program(
        path, name, {key: _as_utf8(named[key]) if key.endswith(".m") else named[key] for key in sorted(named)}
    )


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

    return search(folder, 0)
