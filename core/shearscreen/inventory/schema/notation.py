"""Numbers as people write them: decimal commas, and thousands separators.

A *mark* is the decimal mark. *Plain* notation has a decimal point and no thousands separators.
"""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shearscreen.arrays import Bools, Floats
from shearscreen.inventory.batch import Mark
from shearscreen.inventory.texts import NOTHING, content, mask, matching

NUMBER = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"

_THOUSANDS: dict[Mark, str] = {".": ",", ",": "."}
_LEADING = "[1-9][0-9]{0,2}"
_PERCENT = r"(?:[ \xa0]?%)?"
_SPACES = "[ \xa0\u202f\u2009'’]"
_SPACED = rf"[+-]?{_LEADING}(?:{_SPACES}[0-9]{{3}})+(?:[.,][0-9]*)?"
_AMBIGUOUS = rf"[+-]?{_LEADING}[.,][0-9]{{3}}{_PERCENT}"  # 1,250 or 1.250
# The last two are the first bytes, in UTF-8, of the other signs in _SPACES and of the minus sign −.
_NOT_PLAIN = (b",", b" ", b"'", b"\xc2", b"\xe2")
_SPAN_NUMBER = re.compile(r"[0-9]*(?:[.,][0-9]+)+|[0-9]+")
_PAIR = r"[0-9]+,[0-9]+"  # 20,5 may be one span of 20.5, or spans of 20 and 5


def _valid_with(mark: Mark) -> str:
    grouped = rf"{_LEADING}(?:[{_THOUSANDS[mark]}][0-9]{{3}})+(?:[{mark}][0-9]*)?"
    return rf"[+-]?(?:[0-9]*[{mark}][0-9]+(?:[eE][+-]?[0-9]+)?|{grouped}){_PERCENT}"


def _tidied(texts: pa.Array) -> pa.Array:
    texts, signs = pc.utf8_trim_whitespace(texts), content(texts)
    if b"\xe2" in signs:
        texts = pc.replace_substring(texts, "−", "-")
    if any(sign in signs for sign in _NOT_PLAIN[1:]):
        texts = pc.if_else(matching(texts, _SPACED), pc.replace_substring_regex(texts, _SPACES, ""), texts)
    return texts


def marks_shown(texts: pa.Array, sought: set[Mark], spans: bool) -> set[Mark]:
    """The decimal marks that some cell proves, since it would be no number with the other."""
    signs = content(texts)
    if not sought or (b"." not in signs and b"," not in signs):
        return set()
    texts = _tidied(texts)
    if spans:
        listed = texts.filter(~matching(texts, _PAIR))
        texts = pc.utf8_trim_whitespace(pc.split_pattern_regex(listed, r"[+;/xX×*@✕✖]|,\s").flatten())
    if b"," not in signs and not mask(pc.match_substring_regex(texts, r"\..*\.")).any():
        sought = sought - {","}
    return {
        mark for mark in sought if (matching(texts, _valid_with(mark)) & ~matching(texts, _AMBIGUOUS)).any()
    }


def has_span_pairs(texts: pa.Array) -> bool:
    if b"," not in content(texts):
        return False
    texts = _tidied(texts)
    return bool((matching(texts, _PAIR) & ~matching(texts, _AMBIGUOUS)).any())


def is_plain(texts: pa.Array, mark: Mark | None) -> bool:
    """Whether nothing in the column needs rewriting."""
    signs = content(texts)
    return not any(sign in signs for sign in _NOT_PLAIN) and (mark == "." or b"." not in signs)


def plain_numbers(texts: pa.Array, mark: Mark | None) -> tuple[pa.Array, Bools]:
    """The cells with a decimal point and no separators, and those that need a `mark` and lack one."""
    texts = _tidied(texts)
    if mark and _THOUSANDS[mark].encode() not in content(texts):
        return pc.replace_substring(texts, ",", ".", max_replacements=1), np.zeros(len(texts), dtype=bool)
    ambiguous = matching(texts, _AMBIGUOUS)
    rewritten = texts
    for each, thousands in _THOUSANDS.items():
        chosen = matching(texts, _valid_with(each)) & (~ambiguous | (mark == each))
        if chosen.any():
            bare = pc.replace_substring(pc.replace_substring(texts, thousands, ""), each, ".")
            rewritten = pc.if_else(chosen, bare, rewritten)
    return rewritten, ambiguous & (mark is None)


def plain_spans(texts: pa.Array, mark: Mark | None) -> tuple[pa.Array, Bools]:
    """The same for lists of spans."""
    texts, signs = _tidied(texts), content(texts)
    if mark and _THOUSANDS[mark].encode() not in signs:
        return pc.replace_substring_regex(texts, ",([0-9])", r".\1"), np.zeros(len(texts), dtype=bool)
    distinct = pc.unique(texts).drop_null()
    answers = [_plain_span_list(text, mark) for text in distinct.to_pylist()]
    rewritten = pa.array(answers, pa.string()).take(pc.index_in(texts, distinct))
    return pc.coalesce(rewritten, texts), mask(texts.is_valid()) & mask(rewritten.is_null())


def _plain_span_list(text: str, mark: Mark | None) -> str | None:
    if mark != "," and re.fullmatch(_PAIR, text) and not re.fullmatch(_AMBIGUOUS, text):
        return None
    if mark is None and any(re.fullmatch(_AMBIGUOUS, number) for number in _SPAN_NUMBER.findall(text)):
        return None
    return _SPAN_NUMBER.sub(lambda number: _plain_span(number[0], mark), text)


def _plain_span(number: str, mark: Mark | None) -> str:
    if re.fullmatch(_AMBIGUOUS, number) and mark not in (None, number[-4]):
        return number[:-4] + number[-3:]
    # Unless the file has decimal commas, the comma in 20,25+20 stays, and the row is rejected for it.
    return number.replace(",", ".") if mark == "," and re.fullmatch("[0-9]*,[0-9]+", number) else number


def bare_numbers(texts: pa.Array) -> Floats | None:
    """With NaN for an empty cell. None unless every other one is a plain number and nothing else."""
    filled = pc.binary_length(texts).to_numpy(zero_copy_only=False) > 0
    values = np.full(len(texts), np.nan)
    try:
        values[filled] = (texts if filled.all() else texts.filter(filled)).cast(pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        return None
    # Arrow's cast accepts nan and inf, which must count as no number.
    return values if np.array_equal(np.isfinite(values), filled) else None


def as_numbers(texts: pa.Array) -> tuple[Floats, Bools]:
    """Trimmed, plain cells as numbers with NaN for a null, and the cells that are no number."""
    if (values := bare_numbers(texts)) is not None:
        return values, mask(texts.is_valid()) & np.isnan(values)
    numeric = matching(texts, NUMBER)
    values = pc.if_else(numeric, texts, NOTHING).cast(pa.float64()).to_numpy(zero_copy_only=False)
    return values, mask(texts.is_valid()) & ~numeric
