"""The git commit that this code is, where that is known. setup.py runs this file too, so it imports no library."""

import subprocess
from pathlib import Path

RECORD = "COMMIT"  # the file that a build leaves in the package


def commit() -> str:
    """From the checkout or from the build, and else empty. It ends in ``-dirty`` if tracked files were changed."""
    package = Path(__file__).parent
    if (package / RECORD).is_file():
        return (package / RECORD).read_text(encoding="utf-8")
    if not (package.parent / ".git").exists() or not (package.parent / "setup.py").is_file():
        return ""
    command = ["git", "-C", str(package.parent), "describe", "--always", "--dirty", "--abbrev=10", "--exclude=*"]
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return ""
