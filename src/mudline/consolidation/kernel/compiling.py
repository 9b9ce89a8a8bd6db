"""How a kernel's functions are compiled. With NUMBA_DISABLE_JIT=1 they run as plain Python."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, TypeVar

import numba
import numpy as np
from llvmlite.binding import parse_assembly
from numba.core import cgutils
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.extending import intrinsic

from mudline.common.compile_cache import TAKES_SHORT_CUTS

Function = TypeVar("Function", bound=Callable[..., Any])


class _UnoptimisedLibrary(JITCodeLibrary):
    """Holds a function's LLVM code for its callers, and makes no machine code of it.

    Numba would link, optimise and assemble each function with all that it calls, at every level of calls.
    Doing so once, for the entry point, halves the compile.
    """

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        """Only the entry point asks, so each function is linked there and not at every level."""
        module, called = self._final_module.clone(), self._called({})
        for library in called:
            if isinstance(library, _UnoptimisedLibrary):
                module.link_in(library._final_module, preserve=True)
        for library in called:  # Numba's own come last, since the linker drops those that nothing yet calls
            if not isinstance(library, _UnoptimisedLibrary):
                module.link_in(library._get_module_for_linking(), preserve=True)
        for function in module.functions:
            if not function.is_declaration and function.linkage.name == "external":
                function.linkage = "linkonce_odr"
        return module

    def _called(self, found: dict[Any, None]) -> dict[Any, None]:
        for library in self._linking_libraries:
            if library not in found and library is not self:
                found[library] = None
                if isinstance(library, _UnoptimisedLibrary):
                    library._called(found)
        return found


class _InnerCompiler(Compiler):
    def __init__(self, typing: Any, target: Any, _: Any, *others: Any) -> None:
        super().__init__(typing, target, _UnoptimisedLibrary(target.codegen(), "inner"), *others)


class _EntryLibrary(JITCodeLibrary):
    """Numba would optimise twice, first to prune reference counts, of which a kernel has few."""

    def _optimize_final_module(self) -> None:
        passes = self._codegen._module_pass_manager()
        if isinstance(passes, tuple):
            passes[0].run(self._final_module, passes[1])
        else:  # an older Numba
            super()._optimize_final_module()

    def _get_module_for_linking(self) -> Any:
        """Nothing links to it, so the cache keeps only its functions' names, and not megabytes of bitcode."""
        names = [one.name for one in self._final_module.functions if not one.is_declaration]
        return parse_assembly("".join(f'define void @"{name}"() {{ ret void }}\n' for name in names))


class _EntryCompiler(Compiler):
    def __init__(self, typing: Any, target: Any, _: Any, *others: Any) -> None:
        library = _EntryLibrary(target.codegen(), "entry")
        library.enable_object_caching()
        super().__init__(typing, target, library, *others)


ENTRY_OPTIONS = {
    "no_cfunc_wrapper": True,
    "no_rewrites": True,
    "pipeline_class": _EntryCompiler if TAKES_SHORT_CUTS else Compiler,
}
_INNER = {
    "error_model": "numpy",
    "fastmath": {"contract"},
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "no_rewrites": True,
    "pipeline_class": _InnerCompiler if TAKES_SHORT_CUTS else Compiler,
}


def allocating(function: Function) -> Function:
    """For a function that creates arrays."""
    return numba.njit(**_INNER)(function)


def expanded(function: Function) -> Function:
    """For a function copied into its caller, as one that returns a tuple of records must be."""
    return numba.njit(**_INNER, inline="always")(function)


def compiled(function: Function) -> Function:
    """For a function that only borrows arrays, and so need not count references to them."""
    return numba.njit(**_INNER, _nrt=False)(function)


def inlined(function: Function) -> Function:
    """For a function called for each cell or each step, since a call copies the whole Column."""
    return numba.njit(**_INNER, _nrt=False, forceinline=True)(function)


def _blank(typing: Any, count: Any, layout: Any) -> Any:
    from numba.np.arrayobj import _empty_nd_impl

    records = numba.types.Array(layout.dtype, 1, "C")

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = _empty_nd_impl(context, builder, records, arguments[:1])
        cgutils.memset(builder, array.data, builder.mul(array.itemsize, array.nitems), 0)
        return array._getvalue()

    return records(numba.intp, layout), lower


blank: Callable[[int, np.dtype], Any] = intrinsic(_blank) if TAKES_SHORT_CUTS else np.zeros
"""Zeroed records. Numba would compile `np.zeros` anew for each layout, which takes seconds in all."""

whole: Callable[[int], int] = np.int64  # type: ignore[assignment]
"""For a counter's first value. Given a literal, Numba would compile each callee for that value too."""
