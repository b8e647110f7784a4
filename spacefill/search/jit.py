"""Compile kernels once, into a cache that is safe to share between processes and machines."""

import hashlib
import inspect
import logging
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from filelock import FileLock
from llvmlite import binding
from numba.core import event, types
from numba.extending import models, overload_method, register_model, typeof_impl
from platformdirs import user_cache_dir

from spacefill._utils.clock import clock
from spacefill.search.objectives import Objective

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise. Infinities and NaN keep their meaning.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"reassoc", "nsz", "contract"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
# A wrapper for calls from Python or C takes longer to compile than most functions do.
_INLINED = {**_OPTIONS, "forceinline": True, "_nrt": False, "no_cpython_wrapper": True}
_log = logging.getLogger("spacefill")


def _cache_roots() -> Iterator[Path]:
    """Places for the cache, best first. In a container, a user may have no name and no home."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    else:
        with suppress(KeyError, RuntimeError):
            usual = Path(user_cache_dir("spacefill"))
            if usual.is_absolute():
                yield usual
    temporary = Path(tempfile.gettempdir())
    if not hasattr(os, "getuid"):  # on Windows, that folder is the user's own
        yield temporary / "spacefill"
        return
    own = temporary / f"spacefill-{os.getuid()}"
    with suppress(OSError):
        own.mkdir(mode=0o700, exist_ok=True)
        # Cached kernels are code, so a folder that someone else laid out is not trusted.
        if own.lstat().st_uid == os.getuid():
            yield own


@cache
def cache_folder() -> Path:
    """A writable folder for these very sources on this kind of CPU.

    Numba notices a change only in a kernel's own file, not in the files that it inlines.
    """
    key = hashlib.sha256(binding.get_host_cpu_features().flatten().encode())
    key.update(f"{binding.get_host_cpu_name()} {numba.__version__}".encode())
    search_folder = Path(__file__).parent
    for source in sorted(search_folder.parent.rglob("*.py")):
        text = source.read_bytes()
        if source.is_relative_to(search_folder) or b"spacefill.search.jit" in text:
            key.update(text)
    for root in _cache_roots():
        folder = root / key.hexdigest()[:16]
        with suppress(OSError):
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            folder.mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return Path(tempfile.mkdtemp(prefix="spacefill-"))


class _Announcer(event.Listener):  # type: ignore[misc]
    """Says once that the wait is a compilation."""

    announced = False

    def on_start(self, event: object) -> None:
        if not _Announcer.announced:
            _Announcer.announced = True
            _log.warning("Compiling the search kernels. This happens once; they are then cached.")

    def on_end(self, event: object) -> None:
        pass


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    if numba.config.DISABLE_JIT:
        # As in compiled code, integers wrap around and floats overflow without a word.
        return np.errstate(all="ignore")(function)
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder())
    try:
        dispatcher = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = users_folder
    compile_or_load = dispatcher.compile

    def compile_in_turn(signature: object) -> object:
        # Two writers of one cache index can file machine code under the wrong signature.
        lock = FileLock(cache_folder() / f"{function.__name__}.lock")
        with clock.paused(), lock, event.install_listener("numba:compile", _Announcer()):
            # Rows are a few vectors long. Unrolled four times, a loop would leave much to its tail.
            binding.set_option("spacefill", "-force-vector-interleave=1")
            try:
                return compile_or_load(signature)
            finally:
                binding.set_option("spacefill", "-force-vector-interleave=0")

    dispatcher.compile = compile_in_turn
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. It must not allocate arrays.

    Leaving out reference counts saves more time than a small swap takes.
    """
    return cast(Function, numba.njit(**_INLINED)(function))


class _ObjectiveType(types.NamedTuple):  # type: ignore[misc]
    """Numba's type for an objective. It is our own, so that no other tuple gains its methods."""


def _type_of(objective: Objective, context: object) -> _ObjectiveType:
    return _ObjectiveType([numba.typeof(field) for field in objective], type(objective))


def _resolver(method: Function) -> Function:
    """Finds a subclass's version of the method, when a kernel is compiled for that subclass."""

    @wraps(method)
    def resolve(self: Any, *arguments: Any) -> Any:
        return getattr(self.instance_class, method.__name__)

    return cast(Function, resolve)


def _let_kernels_call_objectives() -> None:
    register_model(_ObjectiveType)(models.TupleModel)
    typeof_impl.register(Objective, _type_of)
    for name, method in vars(Objective).items():
        if inspect.isfunction(method) and not name.startswith("_"):
            overload = overload_method(_ObjectiveType, name, strict=False, jit_options=_INLINED)
            overload(_resolver(method))


_let_kernels_call_objectives()
