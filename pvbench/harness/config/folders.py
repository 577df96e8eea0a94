"""Where a user's configs and modules are. There is one search path: the user's folders, and then the bundled ones."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from pvbench.errors import InputError
from pvbench.options import bundled_folders, option_files, ready_algorithms


@dataclass(frozen=True)
class UserFolders:
    """
    Attributes:
        code: from where ``model=mine.leaky`` imports ``mine.py``.
        configs: folders that hold ``GROUP/NAME.yaml``. An earlier one hides a later.
    """

    code: Path
    configs: tuple[Path, ...]

    @classmethod
    def at(cls, folder: Path | None = None, config_dirs: Iterable[Path] = ()) -> Self:
        """A folder, by default the working directory, with its ``conf`` and any other folders of configs."""
        folder, added = (folder or Path.cwd()).resolve(), [path.expanduser().resolve() for path in config_dirs]
        for path in added:
            if not path.is_dir():
                raise InputError(f"There is no folder of configs at {path}.")
        bundled = {path.resolve() for path in bundled_folders()}
        configs = dict.fromkeys((*added, folder / "conf"))
        return cls(folder, tuple(path for path in configs if path.is_dir() and path not in bundled))

    @property
    def search_path(self) -> tuple[Path, ...]:
        return (*self.configs, *bundled_folders())

    def options(self, group: str) -> dict[str, Path]:
        """The file of each option, the user's and the bundled."""
        return option_files(group, self.search_path)

    def globbed_options(self, group: str) -> list[str]:
        """Those that ``glob(*)`` stands for."""
        own, every = option_files(group, self.configs), self.options(group)
        return [name for name in every if group != "algorithm" or name in own or name in ready_algorithms()]

    def own_file(self, group: str, option: str) -> Path | None:
        """The user's file for an option. An exact copy of the bundled one, as in a clone of pvbench, is not that."""
        file = next(filter(Path.is_file, (folder / group / f"{option}.yaml" for folder in self.configs)), None)
        bundled = file and option_files(group).get(option)
        return None if file and bundled and file.read_bytes() == bundled.read_bytes() else file
