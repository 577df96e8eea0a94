"""The entry point: picks the subcommand, and turns bad input into a message and exit status 2.

A subcommand is a module with ``add_arguments(parser)`` and ``execute(arguments) -> int``. Its docstring
is its help, examples included. It imports the library inside ``execute``, so that help is instant.
"""

import argparse
import atexit
import gc
import importlib
import io
import logging
import re
import shlex
import sys
from collections.abc import Sequence
from importlib.metadata import version

from pvbench.cli.terminal import discard_output, say
from pvbench.errors import InputError, OptimiserError
from pvbench.input_names import naming_inputs_as

_COMMANDS = ("rank", "run", "report", "ui", "gc", "list", "fit", "datasheet", "reproduce", "certify")
_RESUMABLE = ("rank", "run", "reproduce")
_EXAMPLES = """examples:
  pvbench rank my_file.MyOptimiser
  pvbench run -m algorithm=de,pso,lshade dataset=rtc_france,pwp201
  pvbench report
  pvbench fit my_curve.csv --cells 60 --temperature 25
  pvbench reproduce chellaswamy2016 --quick
  pvbench certify --claim 9.3e-4

`pvbench COMMAND --help` describes each command."""
_OBJECTS_BEFORE_FIRST_COLLECTION, _OBJECTS_BETWEEN_COLLECTIONS = 1_500_000, 50_000
_FAILED, _BAD_INPUT, _INTERRUPTED = 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # Not every terminal has Ω.
    parser, commands = _parsers()
    if not words or words[0] not in commands:
        parser.parse_args(words or ["--help"])
    # Intermixed, so that flags may stand between overrides or files.
    arguments = commands[words[0]].parse_intermixed_args(_with_negative_values_joined(words[1:]))
    arguments.command_line = shlex.join(["pvbench", *words])
    _show_messages()
    _collect_garbage_less()
    try:
        with naming_inputs_as("flags"):
            status = arguments.execute(arguments)
        sys.stdout.flush()
        return status
    except InputError as error:
        print(f"pvbench: {error}", file=sys.stderr)
        return _BAD_INPUT
    except BrokenPipeError:  # The reader, such as `head`, has had enough.
        discard_output()
        return _FAILED
    except (OSError, OptimiserError) as error:
        print(f"pvbench: {error}", file=sys.stderr)
        return _FAILED
    except KeyboardInterrupt:
        kept = " Finished trials are kept; run the same command to continue." if words[0] in _RESUMABLE else ""
        print(f"pvbench: interrupted.{kept}", file=sys.stderr)
        return _INTERRUPTED


def _with_negative_values_joined(words: Sequence[str]) -> list[str]:
    """argparse takes -0.28%/K or -1.2e-1 for a flag, unless it is written as --flag=-0.28%/K."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--\w[\w-]*", joined[-1]) and re.match(r"-\.?\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


class _ToStandardError(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno == logging.WARNING else ""
        say(prefix + record.getMessage())


def _show_messages() -> None:
    logger = logging.getLogger("pvbench")
    logger.handlers = [_ToStandardError()]
    logger.setLevel(logging.INFO)


def _collect_garbage_less() -> None:
    """MLflow and Numba import so many objects that scanning them, on the way in and out, takes seconds."""
    gc.set_threshold(_OBJECTS_BEFORE_FIRST_COLLECTION)
    if _collect_more_often not in gc.callbacks:
        gc.callbacks.append(_collect_more_often)
    atexit.register(gc.freeze)


def _collect_more_often(phase: str, details: object) -> None:
    """By the first collection the imports are over, and what follows may leave garbage."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


def _parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    parser = argparse.ArgumentParser(
        prog="pvbench",
        description="Fair, repeatable fits of diode models to photovoltaic I-V curves and datasheets.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"pvbench {version('pvbench')}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    commands = {}
    for name in _COMMANDS:
        module = importlib.import_module(f"pvbench.cli.{name}")
        summary, _, details = (module.__doc__ or "").partition("\n\n")
        command = commands[name] = subparsers.add_parser(
            name, help=summary, description=summary, epilog=details, formatter_class=parser.formatter_class
        )
        module.add_arguments(command)
        command.set_defaults(execute=module.execute)
    return parser, commands
