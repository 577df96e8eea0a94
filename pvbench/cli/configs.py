"""What the commands that take overrides share."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from pvbench.cli.terminal import progress_bar
from pvbench.harness.config.folders import UserFolders

if TYPE_CHECKING:
    from pvbench.harness.config.composer import Composer
    from pvbench.harness.execution.executors import Executor
    from pvbench.harness.sweeper import Sweeper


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


def make_sweeper(arguments: argparse.Namespace, executor: "Executor", study: str) -> "Sweeper":
    from pvbench.harness.sweeper import Sweeper

    return Sweeper(executor, study, arguments.command_line, arguments.force, progress_bar)


def make_composer(arguments: argparse.Namespace) -> "Composer":
    from pvbench.harness.config.composer import Composer
    from pvbench.reproduction.trial_names import overrides_of_trial

    return Composer(user_folders(arguments), overrides_of_trial)
