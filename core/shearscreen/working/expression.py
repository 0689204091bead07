"""How one number was computed, simplified as an engineer would write it for the case at hand."""

import functools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

_ROUNDING = 1e-12
_RECENT = 8192  # answers that are kept, since the load cases and checks of a sheet repeat most steps
_RIGHT_ANGLE = math.pi / 2  # of upright stirrups, whose sines and tangents need no writing out


@dataclass(frozen=True, eq=False)
class Expression:
    operation: str  # "input", "constant", or the name of a NumPy function
    value: float
    operands: tuple["Expression", ...] = ()

    def is_constant(self, *values: float) -> bool:
        """Whether it is one of these constants; with none given, any constant."""
        return self.operation == "constant" and (not values or self.value in values)


# The same arithmetic gives the same object, so a value that is computed twice is known by one symbol.
_known: WeakValueDictionary[tuple[Any, ...], Expression] = WeakValueDictionary()


@functools.lru_cache(_RECENT)
def constant(value: float) -> Expression:
    number = float(value) + 0.0  # which has no negative zero
    return _known.setdefault(("constant", number), Expression("constant", number))


def given(value: float) -> Expression:
    """An input. One that is 0, 1 or infinite counts as a constant, so that idle terms and factors vanish."""
    idle = value in (0, 1) or not math.isfinite(value) or value == _RIGHT_ANGLE
    return constant(value) if idle else Expression("input", float(value))


@functools.lru_cache(_RECENT)
def computed(operation: str, *operands: Expression) -> Expression:
    if (known := _known.get((operation, *operands))) is not None:
        return known
    with np.errstate(all="ignore"):
        value = float(getattr(np, operation)(*(operand.value for operand in operands)))
    if all(operand.is_constant() for operand in operands):
        for plain in (0, 1):
            if abs(value - plain) < _ROUNDING:
                return constant(plain)
        trivial = operation in ("negative", "absolute", "minimum", "maximum")
        if trivial or operands[0].is_constant(_RIGHT_ANGLE) or not abs(value) < 1 / _ROUNDING:
            return constant(value)
    simpler = _RULES[operation](*operands) if operation in _RULES else None
    return simpler or _known.setdefault((operation, *operands), Expression(operation, value, operands))


def used_by(expressions: Iterable[Expression]) -> set[Expression]:
    """They themselves, and all that went into them."""
    found, waiting = set(), list(expressions)
    while waiting:
        if (expression := waiting.pop()) not in found:
            found.add(expression)
            waiting += expression.operands
    return found


def _add(a: Expression, b: Expression) -> Expression | None:
    if a.is_constant(0) or b.is_constant(0):
        return b if a.is_constant(0) else a
    if b.operation == "negative" and b.operands[0] is a:
        return constant(0)
    return b.operands[0] if b.operation == "subtract" and b.operands[1] is a else None


def _subtract(a: Expression, b: Expression) -> Expression | None:
    if a is b or b.is_constant(0):
        return constant(0) if a is b else a
    if a.operation == "add" and b in a.operands:
        return a.operands[a.operands[0] is b]
    return computed("negative", b) if a.is_constant(0) else None


def _multiply(a: Expression, b: Expression) -> Expression | None:
    for factor, other in ((a, b), (b, a)):
        if factor.is_constant(0, 1):
            return other if factor.value else factor
        if factor.is_constant(-1):
            return computed("negative", other)
    return None


def _divide(a: Expression, b: Expression) -> Expression | None:
    if a is b or a.is_constant(0) or b.is_constant(1):
        return constant(1) if a is b else a
    return a.operands[a.operands[0] is b] if a.operation == "multiply" and b in a.operands else None


def _limit(a: Expression, b: Expression, opposite: str, a_governs: bool) -> Expression | None:
    """A minimum or maximum. A bound of zero or infinity is left out where it does not bind."""
    governing, other = (a, b) if a_governs else (b, a)
    if other is governing or other.is_constant(0) or math.isinf(other.value):
        return governing
    if governing.is_constant(0) and opposite == "maximum":  # a term that is absent, under its upper limit
        return governing
    return a if b.operation == opposite and a in b.operands else None


_RULES: dict[str, Any] = {
    "add": _add,
    "subtract": _subtract,
    "multiply": _multiply,
    "divide": _divide,
    "minimum": lambda a, b: _limit(a, b, "maximum", a.value <= b.value),
    "maximum": lambda a, b: _limit(a, b, "minimum", a.value >= b.value),
    "negative": lambda a: a.operands[0] if a.operation == "negative" else None,
    "absolute": lambda a: (
        computed("absolute", *a.operands) if a.operation in ("negative", "absolute") else None
    ),
}
