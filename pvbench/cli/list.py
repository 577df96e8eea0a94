"""List the options of each config group.

Your own configs in ./conf/GROUP/ are listed too. `pvbench run --dry-run algorithm=pso` shows an option's
settings. Each trial of a paper is an experiment too, named PAPER/SWEEP/LABEL/...

examples:
  pvbench list
  pvbench list algorithm
  pvbench list experiment li2023              # its sweeps and their labels
  pvbench list experiment li2023/comparison   # the name of each trial
"""

import argparse
import textwrap

from pvbench.cli.configs import add_config_dir, user_folders
from pvbench.errors import InputError
from pvbench.options import ALL_GROUPS, EXPERIMENT, describe_option
from pvbench.reproduction.trial_names import known_paper, known_papers, named_trials, names_under, safe_word

_LINE_WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("group", nargs="?", metavar="GROUP", help=", ".join(ALL_GROUPS))
    parser.add_argument(
        "paper", nargs="?", metavar="PAPER[/SWEEP]", help="after experiment: the paper or sweep to list"
    )
    add_config_dir(parser)


def execute(arguments: argparse.Namespace) -> int:
    if arguments.paper:
        if arguments.group != EXPERIMENT:
            raise InputError(f"Name one group. Only {EXPERIMENT} takes a second word, which is a paper.")
        print("\n".join(_trials(arguments.paper.strip("/"))))
        return 0
    sections, folders = [], user_folders(arguments)
    for group in [arguments.group] if arguments.group else ALL_GROUPS:
        options = {name: describe_option(file) for name, file in folders.options(group).items()}
        if group == EXPERIMENT:
            hint = "Any one trial of the paper. For their names: pvbench list experiment"
            options |= {f"{name}/...": f"{hint} {name}" for name in known_papers()}
        width = max(map(len, options))
        sections.append("\n".join([f"{group}:", *(f"  {name:<{width}}  {line}" for name, line in options.items())]))
    print("\n\n".join(sections))
    return 0


def _trials(start: str) -> list[str]:
    """For a paper, the labels of each sweep, since it may have hundreds of trials. For a longer start, whole names."""
    paper = known_paper(start)
    trials = named_trials(paper)
    if "/" in start:
        return names_under(start, trials)
    lines = []
    for sweep, spec in paper.spec.sweeps.items():
        names = [name.split("/") for name, (key, _) in trials.items() if key[0] == sweep]
        axes = [safe_word(axis).upper() for axis in spec.axes]
        count = f"{len(names)} trials, such as {'/'.join(names[0])}" if len(names) > 1 else "1 trial"
        lines.append(f"{'/'.join([*names[0][:2], *axes])}  ({count})")
        for depth, axis in enumerate(axes, start=2):
            labels = f"  {axis}: {' '.join(dict.fromkeys(name[depth] for name in names))}"
            lines += textwrap.wrap(labels, _LINE_WIDTH, subsequent_indent="    ", break_on_hyphens=False)
    return lines
