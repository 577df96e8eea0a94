"""A MATLAB program, run as it is in GNU Octave or in MATLAB."""

import os
from pathlib import Path
from typing import ClassVar

from pvbench.adapters.matlab_bridge.call import read_call
from pvbench.adapters.matlab_bridge.engine import find_engine
from pvbench.adapters.matlab_bridge.program import read_program
from pvbench.adapters.matlab_bridge.session import session_for
from pvbench.adapters.messages import Ask, Request
from pvbench.adapters.published import ON_THE_UNIT_CUBE, PublishedProgram
from pvbench.adapters.signature import ROLES


class Matlab(PublishedProgram):
    """A function such as ``[score, position, curve] = GWO(N, T, lb, ub, dim, fobj)``. Its results are ignored.

    Or any script or function with the line ``[fobj, lb, ub, dim, budget] = pvbench_problem();``.
    ``[cost, errors] = fobj(x)`` also gives the error at each measured point, and puts it in the errors track.

    Args:
        path: the ``.m`` file. The files beside it that it uses are found too.
        population: N.
        iterations: T. By default, as many as spend the budget.
        call: how to call it, such as ``GWO(fobj, dim, lb, ub, 0.5, N, T)``, if its signature does not tell.
            It may use ``N``, ``T``, ``lb``, ``ub``, ``dim``, ``fobj`` and ``budget``.
        engine: ``octave``, ``matlab``, or the path of either. By default Octave, or else MATLAB.
        limits: ``rows``, ``columns`` or ``scalars``. By default, short runs tell.
    """

    _forms: ClassVar = {"rows": "", "columns": "It needs its limits as columns.", "scalars": ON_THE_UNIT_CUBE}
    _roles = ROLES
    _random_members = "lb + (ub - lb) .* rand(N, dim)"

    def __init__(
        self,
        path: str | os.PathLike[str],
        population: int = 30,
        iterations: int | None = None,
        call: str | None = None,
        engine: str | None = None,
        limits: str | None = None,
    ) -> None:
        self._program = read_program(Path(str(path)))
        super().__init__(read_call(self._program, call), population, iterations, limits)
        self._engine, self.label, self.origin = engine, self._program.path.name, str(path)
        self.foreign_code = f"{self._program.code_hash} {find_engine(engine).version}"

    def _run(self, request: Request, ask: Ask) -> None:
        with session_for(find_engine(self._engine), self._program, self._call) as session:
            self.seconds_elsewhere = session.run(request, ask)
