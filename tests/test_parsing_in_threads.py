"""A worker's threads hash code while Numba parses some too."""

import ast
import gc

from pvbench.fingerprints import hash_of_code


def test_a_parse_during_a_garbage_collection_does_no_harm():
    def parse_as_another_thread_would(*_):
        ast.parse("x = 1")

    code = "x = [(1, f(2)), -3]\n" * 2000
    gc.callbacks.append(parse_as_another_thread_would)
    try:
        found = hash_of_code(code)
    finally:
        gc.callbacks.remove(parse_as_another_thread_would)
    assert found == hash_of_code(f"{code}# A comment changes nothing.\n")
    assert gc.isenabled()
