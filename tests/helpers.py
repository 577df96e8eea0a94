"""What tests of several packages share."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
OUTSIDE = ROOT.parent / "shared" / "outside"

needs_outside_data = pytest.mark.skipif(not OUTSIDE.is_dir(), reason="other people's data files are absent")
