"""Text files out of a package's archive, and rows into CSV."""

import csv
import hashlib
import io
import tarfile
import zipfile
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from pathlib import Path


def read_archive(path: Path, sha256: str, patterns: Sequence[str]) -> dict[str, str]:
    """The text of each member that matches a pattern, in order of name."""
    if not path.is_file():
        raise SystemExit(f"{path} is missing. The option --help shows how to download it.")
    if hashlib.sha256(path.read_bytes()).hexdigest() != sha256:
        raise SystemExit(f"{path} does not have the SHA-256 {sha256}. Download it again.")

    def is_wanted(name: str) -> bool:
        return any(fnmatchcase(name, pattern) for pattern in patterns)

    if path.suffix == ".whl":
        with zipfile.ZipFile(path) as wheel:
            found = {name: wheel.read(name) for name in wheel.namelist() if is_wanted(name)}
    else:
        with tarfile.open(path) as tar:
            found = {each.name: file.read() for each in tar if is_wanted(each.name) and (file := tar.extractfile(each))}
    return {name: found[name].decode("utf-8-sig").replace("\r\n", "\n") for name in sorted(found)}


def as_csv(header: str, rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header.split(","), *rows])
    return text.getvalue()
