"""Runs a command again and again, each time in a new process that is signalled at a later moment.

    python saboteur.py SIGNAL STRIDE TEMPLATE WORD...

The moments are those after each SQL statement that writes, and before each file of the store is written or
renamed. Attempt N works in a copy of TEMPLATE named attempt-N, and leaves its exit status and its messages
there. The last attempt is one that outlives its moment.
"""

import itertools
import os
import shutil
import signal
import sys
from pathlib import Path

from sqlalchemy import Engine, event

from pvbench.cli.main import main


def sabotage(sent, moment):
    moments = itertools.count()

    def step():
        if next(moments) == moment:
            os.kill(os.getpid(), sent)

    @event.listens_for(Engine, "after_cursor_execute")
    def on_statement(connection, cursor, statement, *_):
        if statement.split()[0] in ("CREATE", "INSERT", "UPDATE"):
            step()

    def on_audit(name, arguments):
        writes = name == "os.rename" or (name == "open" and arguments[1] == "w")
        if writes and "mlartifacts" in str(arguments[0]):
            step()

    sys.addaudithook(on_audit)


def attempt(folder, sent, moment, words):
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    os.chdir(folder)
    os.dup2(os.open("messages", os.O_WRONLY | os.O_CREAT), 2)
    sabotage(sent, moment)
    sys.exit(main(words))


if __name__ == "__main__":
    name, stride, template, *words = sys.argv[1:]
    os.chdir(shutil.copytree(template, "rehearsal"))
    main([*words, "executor=serial"])  # Imports and compiles once for all the attempts, and starts no thread.
    os.chdir("..")
    for moment in itertools.count(0, int(stride)):
        folder = Path(shutil.copytree(template, f"attempt-{moment:04}"))
        status = attempt(folder, signal.Signals[name], moment, words)
        (folder / "status").write_text(str(status))
        if status == 0 or moment > 5000:
            break
