"""Writes a tape as an LLVM function that computes its results for LANES positions at a time.

It is `run(addresses, constants, size)`, for a size of at least LANES. The addresses are those of the inputs,
the outputs and the indices. It returns false if an integer was too large to be exact in a float.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from shearscreen.acceleration.machine import LANES
from shearscreen.acceleration.operations import BOOL, FLOAT, INTEGER, LARGEST_INPUT, Op
from shearscreen.acceleration.schedule import Compute, Optional, Step, Store, in_order
from shearscreen.acceleration.tape import Tape
from shearscreen.acceleration.vector_library import library_function
from shearscreen.arrays import Floats

NUMBERS, MASK, INTEGERS, BYTES = (f"<{LANES} x {element}>" for element in ("double", "i1", "i64", "i8"))

_STORED_AS = {FLOAT: "double", INTEGER: "i64", BOOL: "i8"}
_ARITHMETIC = {Op.ADD: "fadd", Op.SUBTRACT: "fsub", Op.MULTIPLY: "fmul", Op.DIVIDE: "fdiv"}
_COMPARISONS = {Op.LESS: "olt", Op.LESS_EQUAL: "ole", Op.EQUAL: "oeq", Op.NOT_EQUAL: "une"}
_ON_MASKS = {Op.MULTIPLY: "and", Op.MINIMUM: "and", Op.MAXIMUM: "or", Op.NOT_EQUAL: "xor"}
_NEW_LINE = "\n"
_INTRINSICS = {Op.ABSOLUTE: "fabs", Op.SQRT: "sqrt"}


class Input(NamedTuple):
    dtype: np.dtype[Any]
    chooser: int | None  # which index chooses its positions; None for all in their order


class Output(NamedTuple):
    dtype: np.dtype[Any]
    node: int


class Program(NamedTuple):
    text: str  # without the constants, so that its machine code serves profiles that differ only in them
    constants: Floats


class _Value(NamedTuple):
    kind: str  # NUMBERS or MASK
    name: str


def assemble(tape: Tape, inputs: Sequence[Input], outputs: Sequence[Output]) -> Program:
    return _Writer(tape, inputs, outputs).program()


def _splat(element: str, value: object) -> str:
    return f"splat ({element} {value})"


_ALL = _splat("i1", "true")


class _Writer:
    def __init__(self, tape: Tape, inputs: Sequence[Input], outputs: Sequence[Output]) -> None:
        self._tape, self._inputs, self._outputs = tape, inputs, outputs
        self._lines: list[str] = []
        self._functions: dict[str, str] = {}  # by name, the declaration or definition
        self._values: dict[int, _Value] = {}
        self._constants: dict[int, int] = {}  # by node, its place
        self._block, self._exact = "loop", _ALL  # the latter: where all integers so far were small enough

    def program(self) -> Program:
        for index in sorted({one.chooser for one in self._inputs if one.chooser is not None}):
            place = self._at_position("i64", len(self._inputs) + len(self._outputs) + index)
            for lane in range(LANES):
                at = self._add(f"getelementptr i64, ptr {place}, i64 {lane}")
                self._lines.append(f"%index{index}.{lane} = load i64, ptr {at}")
        self._steps(in_order(self._tape, [one.node for one in self._outputs]))
        all_exact = self._call("i1", f"llvm.vector.reduce.and.v{LANES}i1", (MASK, self._exact))
        # The last turn steps back to end at the last position, so nothing beyond it is touched.
        text = f"""
            define zeroext i1 @run(ptr %addresses, ptr %constants, i64 %size) {{
            start:
            %last = sub i64 %size, {LANES}
            br label %loop
            loop:
            %position = phi i64 [0, %start], [%next, %onward]
            {_NEW_LINE.join(self._lines)}
            %more = icmp slt i64 %position, %last
            %again = and i1 %more, {all_exact}
            br i1 %again, label %onward, label %end
            onward:
            %further = add i64 %position, {LANES}
            %within = icmp slt i64 %further, %last
            %next = select i1 %within, i64 %further, i64 %last
            br label %loop
            end:
            ret i1 {all_exact}
            }}
            {_NEW_LINE.join(self._functions.values())}
        """
        return Program(text, np.array([self._tape.nodes[number][1] for number in self._constants], float))

    def _steps(self, steps: Sequence[Step]) -> None:
        for step in steps:
            match step:
                case Compute(node):
                    self._values[node] = self._node(node)
                case Store(output):
                    self._store(output)
                case Optional():
                    self._optional(step)

    def _optional(self, optional: Optional) -> None:
        wanted, *others = (self._as(MASK, number) for number in optional.conditions)
        for mask in others:
            wanted = self._add(f"or {MASK} {wanted}, {mask}")
        anywhere = self._call("i1", f"llvm.vector.reduce.or.v{LANES}i1", (MASK, wanted))
        before, inside, after = self._block, f"inside{len(self._lines)}", f"after{len(self._lines)}"
        self._lines += [f"br i1 {anywhere}, label %{inside}, label %{after}", f"{inside}:"]
        self._block = inside
        self._steps(optional.steps)  # it loads nothing: inputs are older than any optional node
        self._lines += [f"br label %{after}", f"{after}:"]
        for number in optional.results:
            kind, name = self._values[number]
            merged = self._add(f"phi {kind} [zeroinitializer, %{before}], [{name}, %{self._block}]")
            self._values[number] = _Value(kind, merged)
        self._block = after

    def _node(self, number: int) -> _Value:
        op, operands = self._tape.nodes[number][0], self._tape.operands[number]
        if op == Op.LOAD:
            return self._load(self._tape.nodes[number][1])
        if op == Op.WHERE:
            kind = MASK if all(map(self._is_mask, operands[1:])) else NUMBERS
            a, b = (self._as(kind, one) for one in operands[1:])
            return _Value(kind, self._select(self._as(MASK, operands[0]), kind, a, b))
        if (op in _ON_MASKS or op == Op.EQUAL) and all(map(self._is_mask, operands)):
            a, b = (self._as(MASK, one) for one in operands)
            return _Value(MASK, self._add(f"{_ON_MASKS.get(op, 'icmp eq')} {MASK} {a}, {b}"))
        if op in (Op.MINIMUM, Op.MAXIMUM):
            return _Value(NUMBERS, self._extreme("olt" if op == Op.MINIMUM else "ogt", *operands))
        names = [self._as(NUMBERS, one) for one in operands]
        if op in _COMPARISONS:
            return _Value(MASK, self._add(f"fcmp {_COMPARISONS[op]} {NUMBERS} {', '.join(names)}"))
        if op in _ARITHMETIC:
            return _Value(NUMBERS, self._add(f"{_ARITHMETIC[op]} {NUMBERS} {', '.join(names)}"))
        arguments = [(NUMBERS, name) for name in names]
        if op in _INTRINSICS:
            return _Value(NUMBERS, self._call(NUMBERS, f"llvm.{_INTRINSICS[op]}.v{LANES}f64", *arguments))
        function, self._functions[function] = library_function(op)
        return _Value(NUMBERS, self._call(NUMBERS, function, *arguments))

    def _extreme(self, comparison: str, first: int, second: int) -> str:
        """As in NumPy, NaN wins. The comparison gives the second where either is NaN."""
        if self._tape.value(second) is not None:
            first, second = second, first
        a, b, constant = self._as(NUMBERS, first), self._as(NUMBERS, second), self._tape.value(first)
        found = self._select(self._add(f"fcmp {comparison} {NUMBERS} {a}, {b}"), NUMBERS, a, b)
        if constant is None or np.isnan(constant):
            return self._select(self._add(f"fcmp uno {NUMBERS} {a}, {a}"), NUMBERS, a, found)
        return found

    def _is_mask(self, number: int) -> bool:
        if (constant := self._tape.value(number)) is not None:
            return repr(constant) in ("0.0", "1.0")
        return self._values[number].kind == MASK

    def _as(self, kind: str, number: int) -> str:
        if (constant := self._tape.value(number)) is not None:
            if kind == MASK:
                return _splat("i1", "true" if constant else "false")
            if self._is_mask(number):
                return _splat("double", constant)
            place = self._constants.setdefault(number, len(self._constants))
            at = self._add(f"getelementptr double, ptr %constants, i64 {place}")
            one = self._add(f"load <1 x double>, ptr {at}, align 8")
            return self._add(
                f"shufflevector <1 x double> {one}, <1 x double> undef, <{LANES} x i32> zeroinitializer"
            )
        own, name = self._values[number]
        if own == kind:
            return name
        if kind == MASK:
            return self._add(f"fcmp une {NUMBERS} {name}, zeroinitializer")
        return self._select(name, NUMBERS, _splat("double", 1.0), "zeroinitializer")

    def _load(self, row: int) -> _Value:
        dtype, index = self._inputs[row]
        element = _STORED_AS[dtype]
        vector = f"<{LANES} x {element}>"
        if index is None:
            found = self._add(f"load {vector}, ptr {self._at_position(element, row)}, align 1")
        else:  # lane by lane, in half the instructions that LLVM makes of a gather
            found, start = "poison", self._address(row)
            for lane in range(LANES):
                at = self._add(f"getelementptr {element}, ptr {start}, i64 %index{index}.{lane}")
                one = self._add(f"load {element}, ptr {at}, align 1")
                found = self._add(f"insertelement {vector} {found}, {element} {one}, i32 {lane}")
        if dtype == BOOL:
            return _Value(MASK, self._add(f"icmp ne {BYTES} {found}, zeroinitializer"))
        if dtype == INTEGER:
            shifted = self._add(f"add {INTEGERS} {found}, {_splat('i64', LARGEST_INPUT)}")
            small = self._add(f"icmp ule {INTEGERS} {shifted}, {_splat('i64', 2 * LARGEST_INPUT)}")
            self._exact = self._add(f"and {MASK} {self._exact}, {small}")
            found = self._add(f"sitofp {INTEGERS} {found} to {NUMBERS}")
        return _Value(NUMBERS, found)

    def _store(self, output: int) -> None:
        dtype, number = self._outputs[output]
        element, name = _STORED_AS[dtype], self._as(MASK if dtype == BOOL else NUMBERS, number)
        if dtype != FLOAT:
            name = self._add(
                f"zext {MASK} {name} to {BYTES}"
                if dtype == BOOL
                else f"fptosi {NUMBERS} {name} to {INTEGERS}"
            )
        place = self._at_position(element, len(self._inputs) + output)
        self._lines.append(f"store <{LANES} x {element}> {name}, ptr {place}, align 1")

    def _address(self, row: int) -> str:
        return self._add(f"load ptr, ptr {self._add(f'getelementptr ptr, ptr %addresses, i64 {row}')}")

    def _at_position(self, element: str, row: int) -> str:
        return self._add(f"getelementptr {element}, ptr {self._address(row)}, i64 %position")

    def _select(self, mask: str, kind: str, if_true: str, if_false: str) -> str:
        return self._add(f"select {MASK} {mask}, {kind} {if_true}, {kind} {if_false}")

    def _call(self, result: str, function: str, *arguments: tuple[str, str]) -> str:
        kinds = ", ".join(kind for kind, _ in arguments)
        self._functions.setdefault(function, f"declare {result} @{function}({kinds})")
        return self._add(f"call {result} @{function}({', '.join(map(' '.join, arguments))})")

    def _add(self, instruction: str) -> str:
        name = f"%v{len(self._lines)}"
        self._lines.append(f"{name} = {instruction}")
        return name
