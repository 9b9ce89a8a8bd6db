"""How the kernel's functions are compiled. With NUMBA_DISABLE_JIT=1 they run as plain Python."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Only the entry point is called from Python, and leaving out the others' wrappers halves the compile.
_INNER = {
    "error_model": "numpy",
    "fastmath": {"contract"},
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


def allocating(function: Function) -> Function:
    """For a function that creates arrays."""
    return numba.njit(**_INNER)(function)


def expanded(function: Function) -> Function:
    """For a function copied into its caller, since Numba optimises all below again at each level of calls."""
    return numba.njit(**_INNER, inline="always")(function)


def compiled(function: Function) -> Function:
    """For a function that only borrows arrays, and so need not count references to them."""
    return numba.njit(**_INNER, _nrt=False)(function)


def inlined(function: Function) -> Function:
    """For a function called for each cell or each step, since a call copies the whole Column."""
    return numba.njit(**_INNER, _nrt=False, forceinline=True)(function)
