"""How kernel functions are compiled: without the GIL or fast-math, and cached on disk for one version of the source."""

import contextlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.compiler import Compiler

from bilan.fingerprint import source_hash

Function = TypeVar("Function", bound=Callable[..., Any])

# Python's check for division by zero is a branch, which would keep loops from being vectorised.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
# Steps allocate nothing, so they do without numba's runtime, whose atomic reference counts would stall every cohort.
_STEP_OPTIONS: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """A step that only other compiled functions call. It writes into its callers' arrays."""
    return cast(Function, numba.njit(function, **_STEP_OPTIONS, **_OPTIONS))


def inlined(function: Function) -> Function:
    """Part of a step, copied into its caller whatever its size, so that a loop over lanes makes no call."""
    return cast(Function, numba.njit(function, forceinline=True, **_STEP_OPTIONS, **_OPTIONS))


class _WithoutOverlaps(Compiler):
    def define_pipelines(self) -> Any:
        self.state.flags.noalias = True
        return super().define_pipelines()


def cohort_step(function: Function) -> Function:
    """A step on one cohort. No number that it writes through one record may be reached through another.

    On that promise the compiler drops its checks for overlaps, which would be paid for every cohort.
    """
    return cast(Function, numba.njit(function, pipeline_class=_WithoutOverlaps, **_STEP_OPTIONS, **_OPTIONS))


def entry_point(function: Function) -> Function:
    """A function called from Python, kept on disk with all that it calls."""
    dispatcher = numba.njit(function, no_cfunc_wrapper=True, **_OPTIONS)
    if folder := cache_folder(function.__module__):
        default, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            dispatcher.enable_caching()
        finally:
            numba.config.CACHE_DIR = default
    return cast(Function, dispatcher)


def cache_folder(module: str) -> Path | None:
    """Named after the source's hash, since numba's cache misses edits to a function called from another file."""
    for parent in (Path(__file__).parent / "__pycache__", platformdirs.user_cache_path("bilan")):
        folder = parent / f"kernel-{source_hash(module)[:16]}"
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None
