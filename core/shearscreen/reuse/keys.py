"""Hashes of all that a result depends on: a key for a girder's inputs, and a basis for the rest."""

import hashlib
import json
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shearscreen.build import build_id
from shearscreen.results.schemas import LABELS

_LIBRARIES = ("numpy", "scipy", "numba", "llvmlite", "pyarrow")
_KEY_BYTES = 16


def basis_of(settings: dict[str, Any]) -> str:
    """Of these settings and of the code: this build, its plug-ins, and the libraries that calculate."""
    text = json.dumps([settings, build_id(), [_version_of(name) for name in _LIBRARIES]], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[: 2 * _KEY_BYTES]


def _version_of(library: str) -> str | None:
    try:
        return version(library)
    except PackageNotFoundError:
        return None


def keys_of(rows: pa.Table, basis: str = "") -> pa.Array:
    """Equal for accepted rows that differ only in their labels."""
    numbers, texts, marks = [], [], []
    for name, column in zip(rows.column_names, rows.columns, strict=True):
        if name in LABELS:
            continue
        if pa.types.is_boolean(column.type):  # an input has only those that its register or types need
            marks.append((name, column))
        elif pa.types.is_string(column.type):
            numbers.append(pc.binary_length(column))  # so that no text runs over into the next
            texts.append(column.fill_null(""))
        else:
            numbers.append(column)
    texts += [pc.if_else(column, f"{name};", "") for name, column in sorted(marks, key=lambda mark: mark[0])]
    matrix = np.array([column.to_numpy() for column in numbers], dtype=float).T.copy()
    joined = pc.binary_join_element_wise(basis, *texts, "").cast(pa.binary()).to_pylist()
    hashes = (hashlib.sha256(row.tobytes() + text) for row, text in zip(matrix, joined, strict=True))
    return pa.array([each.hexdigest()[: 2 * _KEY_BYTES] for each in hashes], pa.string())
