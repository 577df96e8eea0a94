"""The project's Numba decorators: compiled on first use, free of the GIL, and cached on disk.

Arithmetic is strict: the compiler may neither reorder nor fuse it, so every processor gives the same digits. Division
by zero gives an infinity, as in NumPy. Import kernels from the module that defines them: the cache follows those
imports to know when it is stale.

Numba has no public way to key its cache, or to leave out reference counting (``_nrt``). This is the one module
that uses its private parts, and pyproject.toml bounds its version for that reason.
"""

import contextlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from llvmlite import ir
from numba.core import caching, cgutils
from numba.extending import intrinsic

from pvbench.fingerprints import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function."""
    return _compile(function)


def leaf(function: Function) -> Function:
    """Compile a small function that allocates nothing. It is inlined, and counts no references."""
    return _compile(function, forceinline=True, _nrt=False)


def routine(function: Function) -> Function:
    """Compile a function that allocates nothing, but is too large to inline."""
    return _compile(function, _nrt=False)


@intrinsic
def call_address(_: Any, address: Any, arguments: Any) -> Any:
    """In compiled code, call the C function at an address, which returns a double. Arrays go as pointers."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        passed = [
            context.make_array(kind)(context, builder, value).data if isinstance(kind, numba.types.Array) else value
            for kind, value in zip(arguments, cgutils.unpack_tuple(builder, values[1]), strict=True)
        ]
        function = ir.FunctionType(ir.DoubleType(), [value.type for value in passed])
        return builder.call(builder.inttoptr(values[0], function.as_pointer()), passed)

    return numba.float64(address, arguments), generate


@cache
def address_of(compiled: Any, signature: Any) -> int:
    """Where a kernel's code is in this process. Its callers compile once for all kernels of that signature."""
    compiled.compile(signature.args)
    result = compiled.overloads[signature.args]
    if result.signature != signature:
        raise TypeError(f"{compiled.__name__} returns {result.signature.return_type}, not {signature.return_type}.")
    return result.library.get_pointer_to_function(result.fndesc.llvm_func_name)


def caller_of(signature: Any) -> Any:
    """For compiled code: ``call(address, first, second)`` calls the kernel at that ``address_of``.

    Numba's own function values go through a C wrapper, which can take longer than the evaluation itself.
    """

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        convention, (address, *arguments) = context.call_conv, values
        kind = convention.get_function_type(signature.return_type, signature.args)
        function = builder.inttoptr(address, kind.as_pointer())
        status, result = convention.call_function(builder, function, signature.return_type, signature.args, arguments)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return result

    return intrinsic(lambda _, address, first, second: (signature.return_type(numba.intp, *signature.args), generate))


def is_compiled(module: str) -> bool:
    """Whether an imported module's kernels have been compiled. If it defines none, those that it imports count."""
    kernels = [
        each for each in vars(sys.modules[module]).values() if isinstance(each, numba.core.dispatcher.Dispatcher)
    ]
    kernels = [each for each in kernels if each.py_func.__module__ == module] or kernels
    # Others, such as leaves, may be inlined or shared with another optimiser.
    entries = [each for each in kernels if "_nrt" not in each.targetoptions] or kernels
    return not entries or any(each.signatures or getattr(each._cache, "has_code", bool)() for each in entries)


def _compile(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    if not numba.config.DISABLE_JIT:
        # If no folder is writable, or Numba's private parts have changed, every process compiles for itself.
        with contextlib.suppress(RuntimeError, AttributeError, TypeError):
            dispatcher._cache = _SourceKeyedCache(function)
    return dispatcher


class _SourceKeyedCache(caching.FunctionCache):
    """Numba's own cache misses an edit to a callee in another file; this one's file names hash them all."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = fingerprint(function.__module__) + fingerprint(__name__)
        python_version = self._impl.filename_base.rpartition(".")[2]
        self._family = f"{function.__module__}.{function.__name__}.kernel.{python_version}-"
        self._current = self._family + stamp
        self._cache_file = caching.IndexDataCacheFile(self.cache_path, self._current, stamp)

    def has_code(self) -> bool:
        return Path(self.cache_path, f"{self._current}.nbi").is_file()

    def save_overload(self, sig: Any, data: Any) -> None:
        from filelock import FileLock

        # Two processes would otherwise give different code the same file. A full disk costs only a recompilation.
        with contextlib.suppress(OSError), FileLock(Path(self.cache_path, "pvbench.lock")):
            super().save_overload(sig, data)
            for path in Path(self.cache_path).glob(f"{self._family}*"):
                if not path.name.startswith(self._current):
                    path.unlink()
