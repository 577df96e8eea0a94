"""List the options of each config group.

Your own configs in ./conf/GROUP/ are listed too. `pvbench run --dry-run algorithm=pso` shows an option's
settings.

examples:
  pvbench list
  pvbench list algorithm
"""

import argparse

from pvbench.options import GROUPS, describe_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("group", nargs="?", metavar="GROUP", help=", ".join(GROUPS))


def execute(arguments: argparse.Namespace) -> int:
    sections = []
    for group in [arguments.group] if arguments.group else GROUPS:
        options = describe_options(group)
        width = max(map(len, options))
        sections.append("\n".join([f"{group}:", *(f"  {name:<{width}}  {line}" for name, line in options.items())]))
    print("\n\n".join(sections))
    return 0
