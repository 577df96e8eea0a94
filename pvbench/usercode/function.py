"""A user's plain function: its arguments, a hash of what it computes, and its way to workers."""

import dis
import inspect
import pickle
import sys
import types
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from pvbench.errors import InputError
from pvbench.fingerprints import digest, fingerprint, hash_of_file
from pvbench.usercode.modules import is_bundled, is_installed, own_sources
from pvbench.usercode.pickling import Pickled, pack, unpacked


class PlainFunction:
    """
    Attributes:
        settings: the keyword arguments that ``functools.partial`` has bound.
        positional: the function, taking all its arguments by position.
        code_hash: changes with its code, its settings, and every function and value that it refers to.
        bundled_module: the module of pvbench that defines it, if it is not a user's.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.settings: dict[str, Any] = {}
        if isinstance(function, partial) and not function.args:
            self.settings, function = dict(function.keywords), function.func
        function = getattr(function, "py_func", function)  # The user may have applied numba.njit.
        self.name: str = getattr(function, "__name__", type(function).__name__)
        try:
            self.signature = _bare(inspect.signature(function))
        except (TypeError, ValueError):
            raise InputError(f"{self.name} has no named arguments. Wrap it in a function of your own.") from None
        self.positional = _taking_positions(function)
        self.bundled_module = function.__module__ if is_bundled(function) else None
        self.sources = own_sources(getattr(function, "__module__", None) or "")
        self.code_hash = digest(*_describe((function, self.settings), set()))
        self._pickled = pack(partial(function, **self.settings))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._pickled, self.name, self.code_hash, self.bundled_module)


def _restore(pickled: Pickled, name: str, code_hash: str, bundled_module: str | None) -> PlainFunction:
    """On a worker, which has the text of the user's modules but not their files."""
    restored = PlainFunction.__new__(PlainFunction)
    with unpacked(pickled) as bound:
        restored.positional, restored.settings = _taking_positions(bound.func), bound.keywords
    restored.name, restored.code_hash, restored.bundled_module = name, code_hash, bundled_module
    restored.sources, restored._pickled = pickled.sources, pickled
    return restored


def names_used_by(code: types.CodeType) -> set[str]:
    """The names of globals and attributes in the code, and in the functions inside it."""
    inner = (names_used_by(constant) for constant in code.co_consts if isinstance(constant, types.CodeType))
    return set(code.co_names).union(*inner)


def _bare(signature: inspect.Signature) -> inspect.Signature:
    """Without annotations, for messages."""
    parameters = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
    return signature.replace(parameters=parameters, return_annotation=signature.empty)


def _taking_positions(function: Callable[..., Any]) -> Callable[..., Any]:
    parameters = inspect.signature(function).parameters
    if not any(parameter.kind is parameter.KEYWORD_ONLY for parameter in parameters.values()):
        return function
    if not inspect.isfunction(function) or hasattr(function, "__wrapped__"):
        return lambda *values: function(**dict(zip(parameters, values, strict=True)))
    code = function.__code__.replace(co_argcount=len(parameters), co_kwonlyargcount=0)
    return types.FunctionType(code, function.__globals__, function.__name__, None, function.__closure__)


def _describe(value: Any, seen: set[int]) -> Iterator[str]:
    """Words that change whenever the value's behaviour may. Comments, docstrings and line numbers do not count."""
    value = getattr(value, "py_func", value)
    if isinstance(value, str | bytes | int | float | complex | None):
        yield repr(value)
    elif isinstance(value, tuple | list | dict):
        yield f"{type(value).__name__} of {len(value)}"
        for item in value.items() if isinstance(value, dict) else value:
            yield from _describe(item, seen)
    elif isinstance(value, set | frozenset):
        yield from sorted(digest(*_describe(item, seen)) for item in value)
    elif isinstance(value, types.CodeType):
        yield repr((value.co_varnames, value.co_argcount))
        for instruction in dis.get_instructions(value):
            yield instruction.opname
            yield from _describe(instruction.argval, seen) if instruction.arg is not None else ()
    elif inspect.isfunction(value) and not is_installed(value.__code__.co_filename):
        yield from _describe_function(value, seen)
    elif inspect.ismodule(value):
        file = vars(value).get("__file__")
        is_own = file and not is_installed(file) and not value.__name__.startswith("pvbench")
        yield fingerprint(value.__name__) if is_own and value.__name__ in sys.modules else value.__name__
    else:
        yield from _describe_object(value, seen)


def _describe_function(function: Any, seen: set[int]) -> Iterator[str]:
    if id(function) in seen:
        yield function.__qualname__
        return
    seen.add(id(function))
    names = sorted(names_used_by(function.__code__))
    referred = {name: function.__globals__[name] for name in names if name in function.__globals__}
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    yield from _describe((function.__code__, function.__defaults__, function.__kwdefaults__, referred, enclosed), seen)
    # What it imports only as it runs is in none of those.
    for module, source in sorted(own_sources(function.__module__ or "").items()):
        if module != function.__module__ and any(name in names for name in (module, module.partition(".")[0])):
            yield hash_of_file(source.path)


def _describe_object(value: Any, seen: set[int]) -> Iterator[str]:
    kind = value if isinstance(value, type) else type(value)
    yield kind.__qualname__
    if id(kind) not in seen:
        seen.add(id(kind))
        for base in kind.__mro__:
            own = [each for each in vars(base).values() if inspect.isfunction(each)]
            yield from _describe([each for each in own if not is_installed(each.__code__.co_filename)], seen)
    try:
        yield digest(pickle.dumps(value).hex())
    except Exception:  # Its class is a local one, or it holds an open file.
        if id(value) not in seen:
            seen.add(id(value))
            yield from _describe(dict(getattr(value, "__dict__", {})), seen)
