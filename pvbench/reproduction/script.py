"""Loading and calling a paper's script, with messages that point at the user's line."""

import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from types import ModuleType

from pvbench.errors import InputError
from pvbench.fingerprints import digest
from pvbench.reproduction.folder import PROTOCOL, PaperFolder
from pvbench.reproduction.paper import Paper
from pvbench.usercode.loading import running_code_from
from pvbench.usercode.modules import Source, describe_error


class Script:
    """It is read anew each time, and under a name of its own, since many folders have a ``report.py``."""

    def __init__(self, folder: PaperFolder, file: Path) -> None:
        self._folder, self._file = folder, file
        for name, sweep in folder.spec.sweeps.items():
            if sweep.printed:
                raise InputError(
                    f"{folder.path / PROTOCOL}, at sweeps.{name}.printed: This is for the default report, and "
                    f"{file.name} replaces that. Remove it, and call paper.printed({sweep.printed!r}) in the script."
                )
        self._module = ModuleType(f"paper_script_{digest(str(file))}")
        self._module.__file__ = str(file)
        sys.modules[self._module.__name__] = self._module  # Dataclasses and pickling look for it there.
        with self._running():
            exec(compile(file.read_bytes(), file, "exec"), vars(self._module))
        if not callable(getattr(self._module, "build", None)):
            raise InputError(f"{file} needs a function build(paper), which fills the report.")

    def check_files(self, files: dict[str, str]) -> None:
        """Let the script check the supplied files that only it reads, before anything runs."""
        if hasattr(self._module, "check_files"):
            with self._running():
                self._module.check_files(files)

    def build(self, paper: Paper) -> None:
        with self._running():
            self._module.build(paper)

    @contextmanager
    def _running(self) -> Iterator[None]:
        try:
            with chdir(self._folder.path), running_code_from(self._folder.path):
                yield
        except (Exception, SystemExit) as error:
            if self._folder.is_bundled:  # None of its lines is the user's.
                raise
            own = {str(file): Source(str(file), "") for file in (self._file, *self._folder.path.glob("*.py"))}
            raise InputError(f"The script {self._file} raised {describe_error(error, own)}") from error
