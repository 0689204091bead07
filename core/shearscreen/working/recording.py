"""Arrays that compute like any others, and remember how each of their numbers came about.

What is not followed here, such as an interpolation, still gives the right numbers. They then stand in the
formulas as constants.
"""

from dataclasses import replace
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from shearscreen.arrays import ArrayRecord, Floats
from shearscreen.settings import Settings
from shearscreen.working.expression import computed, constant, given
from shearscreen.working.formula_text import OPERATIONS
from shearscreen.working.quantity import Quantity

Record = TypeVar("Record", bound=ArrayRecord)
Keys = TypeVar("Keys", bound=Settings)


class Recorded(np.ndarray[Any, Any]):
    expressions: NDArray[np.object_] | None = None  # of the same shape

    def __getitem__(self, index: Any) -> Any:
        return _recorded(np.asarray(self)[index], expressions_of(self)[index])

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if ufunc is np.square and method == "__call__" and not options:
            return np.power(inputs[0], 2)
        values = getattr(ufunc, method)(*map(_plain, inputs), **{k: _plain(v) for k, v in options.items()})
        if method == "__call__" and ufunc.__name__ in OPERATIONS and not options:
            return _recorded(values, _computing(ufunc)(*map(expressions_of, inputs)))
        if method == "reduce" and ufunc in (np.minimum, np.maximum) and options.get("axis") == 0:
            numbers = np.asarray(self)
            governing = (numbers.argmin if ufunc is np.minimum else numbers.argmax)(axis=0, keepdims=True)
            chosen = np.take_along_axis(expressions_of(self), governing, axis=0)
            return _recorded(values, chosen.reshape(np.shape(values)))
        return values

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        if (
            function is np.clip
            and len(arguments) == 3
            and not options
            and all(a is not None for a in arguments)
        ):
            return np.minimum(np.maximum(arguments[0], arguments[1]), arguments[2])
        values = function(*_plain(arguments), **{k: _plain(v) for k, v in options.items()})
        if function is np.where and len(arguments) == 3:
            return _recorded(values, np.where(_plain(arguments[0]), *map(expressions_of, arguments[1:])))
        if function is np.select and not options:
            conditions, choices, default = arguments[0], arguments[1], arguments[2] if arguments[2:] else 0
            chosen = np.select(
                _plain(conditions), [expressions_of(c) for c in choices], expressions_of(default)
            )
            return _recorded(values, chosen)
        if function in (np.concatenate, np.stack) and len(arguments) == 1 and options.keys() <= {"axis"}:
            return _recorded(values, function([expressions_of(part) for part in arguments[0]], **options))
        if function is np.broadcast_arrays:
            return tuple(map(_recorded, values, np.broadcast_arrays(*map(expressions_of, arguments))))
        return values


@cache
def _computing(ufunc: np.ufunc) -> Any:
    return np.errstate(all="ignore")(np.frompyfunc(partial(computed, ufunc.__name__), ufunc.nin, 1))


def _plain(value: Any) -> Any:
    if isinstance(value, Recorded):
        return np.asarray(value)
    return type(value)(map(_plain, value)) if isinstance(value, (list, tuple)) else value


def _recorded(values: Any, expressions: Any) -> Any:
    """Only floats have formulas: conditions and counts stay plain."""
    if np.asarray(values).dtype.kind != "f":
        return values
    array = np.asarray(values).view(Recorded)
    array.expressions = np.asarray(expressions, dtype=object)
    return array


def expressions_of(values: Any) -> NDArray[np.object_]:
    if isinstance(values, Recorded) and values.expressions is not None:
        return values.expressions
    if isinstance(values, (int, float)):
        return np.array(constant(values), dtype=object)
    return np.asarray(np.frompyfunc(constant, 1, 1)(np.asarray(values, dtype=float)), dtype=object)


def recording(values: Floats | float) -> Floats:
    """The same numbers, as inputs of a calculation that is to be written out."""
    array: Floats = _recorded(np.array(values, dtype=float), np.frompyfunc(given, 1, 1)(_plain(values)))
    return array


def recording_arrays(record: Record) -> Record:
    """The same for every array of floats in a record."""
    fields = {name: getattr(record, name) for name in record.__dataclass_fields__}
    inner = {name: recording_arrays(v) for name, v in fields.items() if isinstance(v, ArrayRecord)}
    own = {name: recording(v) for name, v in fields.items() if name not in inner and v.dtype.kind == "f"}
    return replace(record, **inner, **own)


def recording_settings(settings: Keys) -> Keys:
    """The same for every float among a profile's keys."""
    return settings.model_copy(update={key: recording(v) for key, v in settings if isinstance(v, float)})


def settings_as_quantities(settings: Settings) -> list[Quantity]:
    """The keys that `recording_settings` made inputs, under their own names."""
    return [
        Quantity(key, "From the profile", value) for key, value in settings if isinstance(value, Recorded)
    ]


def in_case(values: Any, case: int) -> NDArray[Any]:
    """Of one station, as (load case, station) or anything that broadcasts to that. Axes in front stay."""
    array = np.atleast_2d(np.asarray(values))
    return array[..., case % array.shape[-2], 0].ravel()


def value_in_case(values: Any, case: int) -> float:
    return float(in_case(values, case).item())
