"""Telling the description, the symbol and the unit apart in the texts that label a cell."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from calcbook.core.units import units_typed_as

_LONGEST = 90
_BRACKETED = re.compile(r"(.*?)\s*(?:\[([^\[\]]{1,16})\]|\(((?:[^()]|\([^()]*\)){1,16})\))", re.DOTALL)
SYMBOL = re.compile(
    r"[Δ∆Σ]?[^\W\d_](?:_\w{1,10}|[a-z]?\d{0,3}|[a-z]?(?:max|min|tot|net|req|avg))'?"
    r"|NPSH\w?|DN|PN|SF|LMTD|HGL|(?:rho|eta|lambda|alpha|beta|gamma|sigma|zeta|phi|theta|d[A-Z])(?:_\w+)?"
)
_OTHER_UNITS = re.compile(r"[-–/%‰°]|(?:[€$]|EUR|USD|ALL|[Ll]ek[eë]?|pcs|cop[eë]|nr|banor[eë]|m[²³23]?|l|k[gJWN])"
                          r"(?:/[\w²³·/.]{1,10})?|vite?|dit[eë]|or[eë]")  # fmt: skip
SURE_UNITS = {
    "m",
    "mm",
    "cm",
    "km",
    "m2",
    "m3",
    "m²",
    "m³",
    "kg",
    "ha",
    "kW",
    "MW",
    "bar",
    "kN",
    "Pa",
    "s",
    "W",
    "N",
    "J",
}
_SHORT_WORDS = {"no", "nr", "id", "to", "ne", "në", "in", "of", "at", "ok", "po", "jo"}


class Label(NamedTuple):
    description: str = ""
    symbol: str = ""
    unit: str = ""
    entry: str = ""
    """In a table, the name of its row or column."""

    @property
    def name(self) -> str:
        name = self.description or self.symbol
        return f"{name}, {self.entry}" if name and self.entry else name


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    return 0 < len(text) <= 16 and bool(_OTHER_UNITS.fullmatch(text) or units_typed_as(text))


def _is_symbol(text: str) -> bool:
    return bool(SYMBOL.fullmatch(text)) and text.casefold() not in _SHORT_WORDS


@lru_cache(maxsize=4096)
def label_in(texts: tuple[str, ...], after: str) -> Label:
    """`texts` come before the value, in the order of reading, and `after` follows it."""
    pieces, unit = _without_unit([piece for text in texts if (piece := text.strip(" =:"))], after)
    symbol = next((symbol for piece in reversed(pieces) if (symbol := _symbol_in(piece))), "")
    words = [piece for piece in pieces if piece != symbol]
    description = max(words, key=lambda piece: (piece[0].isupper(), len(piece)), default="")
    if symbol and _symbol_in(description) == symbol:
        description = re.sub(rf"[\s,]*\(?{re.escape(symbol)}\)?$", "", description)
    if len(description) > _LONGEST:
        description = description[: _LONGEST - 1] + "…"
    unit = re.sub(r"(?<=[ms])\^?([23])(?!\d)", lambda power: "²³"[int(power[1]) - 2], unit)
    return Label(description, symbol, "" if unit in ("-", "–", "/") else unit)


def _without_unit(pieces: list[str], after: str) -> tuple[list[str], str]:
    """A letter such as h or L may be a symbol or a unit. It is the unit where a symbol comes before it."""
    unit = after.strip("[]()") if after[:1] in "[(" else after
    unit = unit if is_unit(unit) and (unit in (*SURE_UNITS, "K") or not (_is_symbol(unit) and unit.isupper())) else ""
    kept: list[str] = []
    for index, piece in reversed(list(enumerate(pieces))):
        found = _BRACKETED.fullmatch(piece)
        is_doubtful = _is_symbol(piece) and piece not in SURE_UNITS and not any(map(_symbol_in, pieces[:index]))
        if found and (found[2] or is_unit(found[3]) or "/" in found[3]):
            piece, unit = found[1], found[2] or found[3]
        elif not unit and index and is_unit(piece) and not is_doubtful:
            piece, unit = "", piece
        elif not unit and (ending := _unit_at_end(piece)):
            piece, unit = piece.removesuffix(ending).rstrip(" ,"), ending
        kept[:0] = [piece] if piece else []
    return kept, unit


def _unit_at_end(text: str) -> str:
    """As in "Energy MWh" and "Loss, m". In "Pipe 20 m" the unit is that of the 20."""
    before, _, last = text.rpartition(" ")
    is_sure = last in SURE_UNITS or last == "%" or (len(last) > 2 and not (last.isalpha() and last[1:].islower()))
    is_sure |= last == "t" and before.casefold() in ("mass", "weight", "masa", "pesha")
    is_symbol = last in ("s", "W", "N", "J")
    return last if before and not before[-1].isdigit() and is_sure and not is_symbol and is_unit(last) else ""


def _symbol_in(text: str) -> str:
    """The text itself, or its end as in "Flow, Q" and "Flow (Q)". In "Pump A" and "Pipe P2" the end is no symbol."""
    if _is_symbol(text):
        return text
    before, _, last = text.rpartition(" ")
    is_set_off = before.endswith(",") or (last[:1], last[-1:]) == ("(", ")")
    last = last.strip("()")
    is_name = re.fullmatch(r"[ABC]|[A-Z]\d+|[a-z]{2}", last) and last not in ("hf", "hv", "ks", "cp", "dp", "nu")
    return last if before and _is_symbol(last) and (is_set_off or not is_name) else ""
