"""``python -m pvbench``."""

import os
import sys

if __name__ == "__main__":
    # Python puts the working directory first, where a file such as pvlib.py would take the place of a library.
    if not sys.flags.safe_path and sys.path[0] == os.getcwd():  # noqa: PTH109 (pathlib could come from there too)
        del sys.path[0]
    from pvbench.cli.main import main

    sys.exit(main())
