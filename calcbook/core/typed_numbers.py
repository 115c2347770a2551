"""Numbers that were typed as text, perhaps with a unit: "1,4 km", "−12 345.6", "1.31×10⁻⁶", "8+720"."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import NamedTuple

from calcbook.core.errors import Unreadable
from calcbook.messages import Message

_LONGEST = 120
_TIDY = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣－", "-")
    | dict.fromkeys("’‘ʼ`´", "'")
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff\u00ad", "")
    | dict(zip("０１２３４５６７８９．，＋", "0123456789.,+", strict=True))
)
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+", "^() ")

# A bare 10 needs a caret or raised digits, since "10-6" may be a range.
_RAISED = r"(?: ?\^ ?(?:[-+]?[0-9]{1,3}|\([-+]?[0-9]{1,3}\))|[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,3})"
_NUMBER = re.compile(
    rf"""(?P<sign>[-+]|±(?=\ ?0[.,]?0*(?![0-9.,])))?\ ?
    (?: 10(?P<bare>{_RAISED.replace(" ", "[ ]")})
      | (?P<digits>[1-9][0-9]{{0,2}}(?:[ '][0-9]{{3}}(?![0-9]))+(?:[.,][0-9]+)? | [0-9][0-9.,]* | [.,][0-9]+)
        (?: \ ?[eE](?P<e>[-+]?[0-9]{{1,3}}) | \ ?[x×X*·⋅∙]\ ?10(?P<power>{_RAISED.replace(" ", "[ ]")}|-[0-9]{{1,3}}) )?
    )(?P<rest>.*)""",
    re.VERBOSE,
)
_UNIT = re.compile(r""" ?(?:[^\W\d_¹²³⁰⁴-⁹¼-¾⅐-⅞]|[%‰°˚℃℉"'″′(\[]).*| (?:1 ?/ ?[^\W\d].*|0/00|-)|""")
_CHAINAGE = re.compile(
    r"(?:(?:km|pk|ch|prog)[.:]? ?)?(-?)([0-9]{1,4}) ?\+ ?([0-9]{3})(?:[.,]([0-9]+))?(?: ?k?m)?", re.I
)
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([., '])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])([0-9]+))?")
_UNGROUPED = re.compile(r"([0-9]*)(?:([.,])([0-9]*))?")
_OTHER_MARK = {".": ",", ",": "."}


class TypedNumber(NamedTuple):
    value: float
    unit: str
    """What follows the number; "" for nothing."""
    last_digit: float
    """The place value of the last digit typed: 0.01 for "2.50"."""
    mark: str
    """The decimal mark that the text itself shows to be in use; "" if it shows none."""
    doubtful_mark: str = ""
    """In a text such as "1,270", the mark that could also separate thousands."""


def read_number(text: str, decimal_mark: str | None) -> tuple[float, str]:
    """The number in `text`, and the unit that follows it ("" for none).

    `decimal_mark` is the workbook's own, where that is known. It matters only to a text that can be read both ways.
    """
    return typed_number(text, decimal_mark)[:2]


def typed_number(text: str, decimal_mark: str | None) -> TypedNumber:
    number = number_or_none(text, decimal_mark or ".")
    if number is None:
        raise _no_number(text)
    if number.doubtful_mark and not decimal_mark:
        small, large = (
            read_number(text, mark)[0] for mark in (number.doubtful_mark, _OTHER_MARK[number.doubtful_mark])
        )
        fault = Message("“{text}” could mean {small} or {large}.", text=text.strip(), small=small, large=large)
        remedy = Message("Type it as a number, not as text, or set decimal_mark on the Project sheet.")
        raise Unreadable(fault, remedy)
    return number


def number_or_none(text: str, decimal_mark: str) -> TypedNumber | None:
    tidy = " ".join(text.translate(_TIDY).split()).removeprefix("'")
    if len(tidy) > _LONGEST:
        return None
    if found := _CHAINAGE.fullmatch(tidy):
        return _assembled(found[1], found[2] + found[3], found[4] or "", 0, "m", "")
    found = _NUMBER.fullmatch(tidy)
    if not found or not _UNIT.fullmatch(found["rest"]):
        return None
    digits, unit = found["digits"] or "1", found["rest"].strip()
    if unit[:1] + unit[-1:] in ("[]", "()"):
        unit = unit[1:-1].strip()
    exponent = found["e"] or found["power"] or found["bare"]
    power = int(exponent.translate(_LOWERED)) if exponent else 0
    if not exponent and _EITHER_WAY.fullmatch(digits):
        whole, mark, last = digits[:-4], digits[-4], digits[-3:]
        parts = (whole, last) if mark == decimal_mark else (whole + last, "")
        return _assembled(found["sign"], *parts, 0, unit, "")._replace(doubtful_mark=mark)
    if plain := _UNGROUPED.fullmatch(digits):
        return _assembled(found["sign"], plain[1], plain[3] or "", power, unit, plain[2] if plain[3] else "")
    if grouped := _GROUPED.fullmatch(digits):
        whole = digits[: grouped.start(2) if grouped[2] else None].replace(grouped[1], "")
        mark = grouped[2] or _OTHER_MARK.get(grouped[1], "")
        return _assembled(found["sign"], whole, grouped[3] or "", power, unit, mark)
    return None


def last_digit_of(number: float, shown_decimals: int | None = None) -> float:
    """As `TypedNumber.last_digit`, for a number cell. It keeps no trailing zeros, but its format may show them."""
    exponent = Decimal(f"{number:.15g}").as_tuple().exponent
    return float(f"1e{min(exponent if isinstance(exponent, int) else 0, -(shown_decimals or 0))}")


def _assembled(sign: str | None, whole: str, fraction: str, power: int, unit: str, mark: str) -> TypedNumber:
    value = float(f"{whole or 0}.{fraction or 0}e{power}")
    return TypedNumber(0.0 - value if sign == "-" else value, unit, float(f"1e{power - len(fraction)}"), mark)


def _no_number(text: str) -> Unreadable:
    shown = text.strip() if len(text) <= _LONGEST else text[:_LONGEST] + "…"
    is_dash = not text.translate(_TIDY).strip().strip("-/")
    remedy = Message("Type 0 if the value is zero, or leave the cell empty.") if is_dash else Message("Type a number.")
    return Unreadable(Message("“{text}” is not a number.", text=shown), remedy)
