"""What the commands that take overrides share."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from pvbench.harness.config.folders import UserFolders

if TYPE_CHECKING:
    from pvbench.harness.config.composer import Composer


def add_config_dir(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--config-dir",
        "-cd",
        action="append",
        default=[],
        type=Path,
        metavar="DIR",
        help="a folder of your configs, in addition to ./conf",
    )


def user_folders(arguments: argparse.Namespace) -> UserFolders:
    return UserFolders.at(config_dirs=arguments.config_dir)


def make_composer(arguments: argparse.Namespace) -> "Composer":
    from pvbench.reproduction.paper_trials import ComposerWithPapers

    return ComposerWithPapers(user_folders(arguments))
