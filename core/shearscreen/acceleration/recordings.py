"""Traces a function into a program. A Dask worker keeps the outcome on disk for the next one."""

import dataclasses
import functools
import marshal
import math
import pickle
from collections.abc import Callable, Sequence
from enum import Enum
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np
from pydantic import BaseModel

from shearscreen.acceleration.disk_cache import keep, read_kept
from shearscreen.acceleration.machine import name_of, object_code
from shearscreen.acceleration.operations import Op
from shearscreen.acceleration.pinned import Selection, arrays_in, rebuilt
from shearscreen.acceleration.program import Input, Output, assemble
from shearscreen.acceleration.tape import Tape, UntraceableError
from shearscreen.acceleration.tracing import Traced, as_traced
from shearscreen.acceleration.vector_library import library_function
from shearscreen.arrays import Floats
from shearscreen.build import build_id

_build: str | None = None


class Recording(NamedTuple):
    program: str  # the name of its object code
    constants: Floats
    # Shapes without the stations' axis, and types. An unpickled dtype would slow `ufunc.at` twentyfold.
    results: list[tuple[tuple[int, ...], type[np.generic]]]
    like: Any  # the function's result, without its arrays


def keep_recordings() -> None:
    """Only for a process that runs the product as it is on disk. In a user's, anything may be patched."""
    global _build
    _build = build_id()


def recorded(function: Callable[..., Any], examples: Sequence[Selection]) -> tuple[Recording, bytes]:
    """With its object code."""
    if (name := _build and _name(_build, function, examples)) and (kept := read_kept(name)):
        recording = pickle.loads(kept)
        if code := read_kept(recording.program):
            return recording, code
    recording, text = _traced(function, examples)
    code = object_code(text)
    if name and read_kept(recording.program):
        keep(name, pickle.dumps(recording))
    return recording, code


def _traced(function: Callable[..., Any], examples: Sequence[Selection]) -> tuple[Recording, str]:
    tape, stand_ins = Tape(), []
    inputs: list[Input] = []
    for number, example in enumerate(examples):
        traced = []
        for shape, dtype in example.pinned.layout:
            loads = [tape.add(Op.LOAD, len(inputs) + row) for row in range(math.prod(shape))]
            traced.append(Traced(tape, np.reshape(loads, (*shape, 1)), dtype))
            inputs += [Input(dtype, None if example.places is None else number)] * len(loads)
        stand_ins.append(rebuilt(example.pinned.values, iter(traced)))
    try:
        with np.errstate(all="ignore"):
            result = function(*stand_ins)
    finally:
        if tape.refusal:  # whatever the function has made of it
            raise tape.refusal
    found = [as_traced(tape, array) for array in arrays_in(result)]
    outputs = [Output(one.dtype, node) for one in found for node in one.nodes.ravel().tolist()]
    text, constants = assemble(tape, inputs, outputs)
    results = [(one.nodes.shape[:-1], one.dtype.type) for one in found]
    return Recording(name_of(text), constants, results, rebuilt(result, iter([None] * len(found)))), text


def _name(build: str, function: Callable[..., Any], examples: Sequence[Selection]) -> str | None:
    """None for a function with any part that is not the product's own, such as a plug-in."""
    layout = [(one.pinned.layout, one.places is None) for one in examples]
    try:
        return name_of(repr([build, np.__version__, _library(), layout, _spelled_out(function)]))
    except (LookupError, RecursionError, UntraceableError):
        return None


@functools.cache
def _library() -> list[tuple[str, str]]:
    """It also makes the C library's functions known to code that is read from disk."""
    return [library_function(op) for op in Op if op >= Op.POWER]


def _spelled_out(value: Any) -> Any:
    """All that it is compared by, in a form that is the same in every process."""
    if value is None or isinstance(value, str | int | float | Enum):
        return value
    if type(value) is tuple:
        return [_spelled_out(part) for part in value]
    kind = value if isinstance(value, FunctionType) else type(value)
    if kind.__module__.partition(".")[0] != "shearscreen":
        raise LookupError(kind)
    if isinstance(value, FunctionType):
        cells = tuple(cell.cell_contents for cell in value.__closure__ or ())
        defaults = value.__defaults__, tuple((value.__kwdefaults__ or {}).items())
        parts: Any = marshal.dumps(value.__code__, 2), _spelled_out((cells, defaults))
    elif isinstance(value, BaseModel):
        parts = value.model_dump_json()
    elif isinstance(value, tuple):
        parts = _spelled_out(tuple(value))
    elif dataclasses.is_dataclass(value):
        parts = _spelled_out(tuple(getattr(value, f.name) for f in dataclasses.fields(value) if f.compare))
    else:
        raise LookupError(kind)
    return kind.__module__, kind.__qualname__, parts
