"""List the options of each config group.

Your own configs in ./conf/GROUP/ are listed too. `pvbench run --dry-run algorithm=pso` shows an option's
settings.

examples:
  pvbench list
  pvbench list algorithm
"""

import argparse

from pvbench.cli.configs import add_config_dir
from pvbench.harness.config.folders import UserFolders
from pvbench.options import EXPERIMENT, GROUPS, describe_option


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("group", nargs="?", metavar="GROUP", help=", ".join((*GROUPS, EXPERIMENT)))
    add_config_dir(parser)


def execute(arguments: argparse.Namespace) -> int:
    sections, folders = [], UserFolders.at(config_dirs=arguments.config_dir)
    for group in [arguments.group] if arguments.group else (*GROUPS, EXPERIMENT):
        options = {name: describe_option(file) for name, file in folders.options(group).items()}
        width = max(map(len, options))
        sections.append("\n".join([f"{group}:", *(f"  {name:<{width}}  {line}" for name, line in options.items())]))
    print("\n\n".join(sections))
    return 0
