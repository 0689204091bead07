"""Powers and transcendental functions on whole vectors: glibc's own where it has them, else lane by lane."""

import contextlib
import ctypes
import functools

import llvmlite.binding as llvm

from shearscreen.acceleration.machine import LANES, Processor, host
from shearscreen.acceleration.operations import Op
from shearscreen.acceleration.tape import UntraceableError

_C_NAMES = {Op.POWER: "pow", Op.ARCTAN: "atan"}
# From the x86-64 vector function ABI: the processor's feature, the letter in a function's name, its lanes.
_VECTOR_SETS = (("+avx512dq", "e", 8), ("+avx2", "d", 4))


def library_function(op: Op) -> tuple[str, str]:
    """The name of an LLVM function that does `op` on vectors, and its definition."""
    name, operands = _C_NAMES.get(op, op.name.lower()), "ab" if op == Op.POWER else "a"
    symbol, lanes = _widest(name, len(operands), host())
    whole, part = f"<{LANES} x double>", f"<{lanes} x double>" if lanes > 1 else "double"
    lines = [f"define internal {whole} @all_{name}({', '.join(f'{whole} %{x}' for x in operands)}) {{"]
    for x in operands:
        lines += [f"%{x}.room = alloca {whole}", f"store {whole} %{x}, ptr %{x}.room"]
    for first in range(0, LANES, lanes):
        for x in operands:
            lines.append(f"%{x}{first}.at = getelementptr double, ptr %{x}.room, i64 {first}")
            lines.append(f"%{x}{first} = load {part}, ptr %{x}{first}.at")
        arguments = ", ".join(f"{part} %{x}{first}" for x in operands)
        lines.append(f"%found{first} = call {part} @{symbol}({arguments})")
        lines.append(f"store {part} %found{first}, ptr %a{first}.at")
    lines += [f"%found = load {whole}, ptr %a.room", f"ret {whole} %found", "}"]
    lines.append(f"declare {part} @{symbol}({', '.join([part] * len(operands))})")
    return f"all_{name}", "\n".join(lines)


@functools.cache
def _widest(name: str, operands: int, processor: Processor) -> tuple[str, int]:
    """The symbol of a C function, and how many lanes it takes."""
    candidates = [
        ("libmvec.so.1", f"_ZGV{letter}N{lanes}{'v' * operands}_{name}", lanes)
        for feature, letter, lanes in _VECTOR_SETS
        if feature in processor.features.split(",")
    ]
    for library, symbol, lanes in (*candidates, (None, name, 1), ("ucrtbase", name, 1)):
        with contextlib.suppress(OSError, AttributeError, TypeError):  # Windows opens no library `None`
            function = getattr(ctypes.CDLL(library), symbol)
            llvm.add_symbol(symbol, ctypes.cast(function, ctypes.c_void_p).value)
            return symbol, lanes
    raise UntraceableError(f"The C library's {name} was not found.")
