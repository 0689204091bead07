"""Compiles a program for this processor, and keeps the larger ones on disk for later processes."""

import ctypes
import functools
import hashlib
import os
from typing import Any, NamedTuple

import llvmlite
import llvmlite.binding as llvm

from shearscreen.acceleration.disk_cache import keep, read_kept
from shearscreen.acceleration.operations import MOST_LANES

_WORTH_KEEPING = 20_000  # characters of a program; a shorter one compiles as fast as it is read
_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_bool, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64)


class Processor(NamedTuple):
    name: str
    features: str


@functools.cache
def host() -> Processor:
    """Numba's variables can name a plainer one, as for a cache that several kinds of machine share."""
    if name := os.environ.get("NUMBA_CPU_NAME"):
        return Processor(name, os.environ.get("NUMBA_CPU_FEATURES", ""))
    try:
        return Processor(llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten())
    except RuntimeError:  # not every system tells its features
        return Processor(llvm.get_host_cpu_name(), "")


# One register's worth: more would only be spilled to memory, and take twice as long to compile.
LANES = MOST_LANES if "+avx512dq" in host().features.split(",") else 4


def _target() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(*host(), opt=1, jit=True)


def name_of(text: str) -> str:
    """Of the file that keeps what this machine makes of the text."""
    return hashlib.sha256(
        f"{llvmlite.__version__}{llvm.get_process_triple()}{host()}{text}".encode()
    ).hexdigest()


def object_code(text: str) -> bytes:
    if not (code := read_kept(name := name_of(text))):
        code = bytes(_target().emit_object(llvm.parse_assembly(text)))
        if len(text) > _WORTH_KEEPING:
            keep(name, code)
    return code


class MachineCode:
    """A program's function `run`, ready to be called."""

    def __init__(self, code: bytes) -> None:
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target())  # it owns the memory
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        self._function = _SIGNATURE(self._engine.get_function_address("run"))

    def run(self, addresses: int, constants: int, size: int) -> bool:
        """The caller keeps the arrays alive, and has checked their lengths and the indices."""
        return bool(self._function(addresses, constants, size))
