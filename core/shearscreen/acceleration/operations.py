"""What a program can do. On a tape every value is a float; true is 1 and false is 0."""

from enum import IntEnum, auto

import numpy as np

MOST_LANES = 8  # positions that any processor computes at once
FLOAT, INTEGER, BOOL = np.dtype(np.float64), np.dtype(np.int64), np.dtype(np.bool_)
TYPES = (FLOAT, INTEGER, BOOL)  # of the arrays that it reads and writes
LARGEST_INPUT = 2**31  # of the integers that it reads, so that their sums and multiples are exact in floats


class Op(IntEnum):
    CONSTANT = auto()
    LOAD = auto()
    WHERE = auto()
    # The rest have the names of NumPy's functions.
    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    DIVIDE = auto()
    MINIMUM = auto()
    MAXIMUM = auto()
    LESS = auto()
    LESS_EQUAL = auto()
    EQUAL = auto()
    NOT_EQUAL = auto()
    ABSOLUTE = auto()
    SQRT = auto()
    POWER = auto()
    CBRT = auto()
    EXP = auto()
    LOG = auto()
    LOG1P = auto()
    SIN = auto()
    COS = auto()
    TAN = auto()
    ARCTAN = auto()
