"""Browse the store in the MLflow UI.

It prints a link to each study's table of trials, and listens on this machine only, until Ctrl-C.

examples:
  pvbench ui
  pvbench ui --port 5001
"""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, help="the port (default: 5000, or any free port if 5000 is in use)")


def execute(arguments: argparse.Namespace) -> int:
    from pvbench.harness.store.location import Location
    from pvbench.harness.store.server import serve_ui

    return serve_ui(Location.of(), arguments.port)
