"""The same seed gives the same digits on every processor."""

import json
import platform
import subprocess
import sys

import digits
import pytest
from numpy._core._multiarray_umath import __cpu_dispatch__, __cpu_features__
from sweeps import environment

RECORDED = json.loads(digits.RECORD.read_bytes())
SAMPLE = [
    *(f"algorithm {name}" for name in ("de", "lshade", "avoa")),
    *(f"model {name}" for name in ("double_diode", "bishop", "pvsyst")),
    *(case for case in digits.CASES if case.startswith(("dataset", "synthetic"))),
]

pytestmark = pytest.mark.skipif(
    (platform.system(), platform.machine()) != ("Linux", "x86_64") or not __cpu_features__["FMA3"],
    reason="the digits are promised for Linux on x86-64 with FMA",
)


@pytest.mark.parametrize("case", digits.CASES)
def test_this_processor_gives_the_recorded_digits(case):
    assert digits.hash_of(case) == RECORDED[case], "If you meant to change these results, run `make digits`."


@pytest.mark.slow
def test_so_does_an_older_processor(tmp_path):
    """Numba, NumPy and OpenBLAS are all kept to the registers of 128 bits, which every newer processor has too."""
    older = {
        "NUMBA_CPU_NAME": "nehalem",
        "NUMBA_CPU_FEATURES": "+sse4.2",
        "NUMBA_CACHE_DIR": str(tmp_path),
        "NPY_DISABLE_CPU_FEATURES": " ".join(feature for feature in __cpu_dispatch__ if __cpu_features__[feature]),
        "OPENBLAS_CORETYPE": "Nehalem",
    }
    command = [sys.executable, digits.__file__, *SAMPLE]
    done = subprocess.run(command, env=environment(**older), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == {case: RECORDED[case] for case in SAMPLE}
