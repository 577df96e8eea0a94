"""``python -m pvbench``."""

import sys

from pvbench.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
