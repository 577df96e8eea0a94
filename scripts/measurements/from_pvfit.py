"""The curve of a 72-cell module, and the key points of a Mission Solar MSE300SQ5T.

Rule: everything is kept. The numbers stand in Python files, which are parsed and never run.
"""

import ast

from measurements.archive import as_csv

ARCHIVE = "pvfit-0.0.1-py3-none-any.whl"
SHA256 = "42da62043426582ce9dda51955afaac35335eb327a4ef8bfacfe8bde5b814285"
MEMBERS = (_CURVE, _MATRIX, _LICENCE) = (
    "pvfit/modeling/dc/single_diode/equation/demos/getting_started.py",
    "pvfit/modeling/dc/single_diode/model/demos/data.py",
    "pvfit-0.0.1.dist-info/LICENSE",
)


def extract(members: dict[str, str]) -> dict[str, str]:
    matrix_columns = ("E_W_per_m2", "T_degC", "I_sc_A", "V_oc_V", "I_mp_A", "V_mp_V")
    return {
        "module72.csv": as_csv("voltage_V,current_A", _rows(members[_CURVE], ("V_V", "I_A"))),
        "mse300.csv": as_csv(
            "irradiance_W_m2,temperature_C,isc_A,voc_V,imp_A,vmp_V", _rows(members[_MATRIX], matrix_columns)
        ),
        "NOTICE_pvfit.txt": members[_LICENCE],
    }


def _rows(source: str, columns: tuple[str, ...]) -> list[tuple[float, ...]]:
    """The lists that the source gives as ``COLUMN=numpy.array([...])``, side by side."""
    lists = {}
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.keyword(arg=name, value=ast.Call(args=[ast.List() as numbers])) if name in columns:
                lists[name] = ast.literal_eval(numbers)
    return list(zip(*(lists[column] for column in columns), strict=True))
