"""The words that give a sheet its layout, and how names are tidied. Translating a side column loses nothing."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from calcbook.core.spreadsheet.cells import Cell
from calcbook.core.units import quantity_typed_as
from calcbook.messages import english_of
from calcbook.workbook.reading.grid import Grid, trimmed

GENERATED = "§"
"""Starts a sheet, a row or a column header that holds no input."""

OWN_SHEET = "calcbook_own_sheet"
"""A sheet that has this defined name is the user's own, whatever words it has."""

BELONGS_TO = "belongs to"
DATE_COLUMN = "date"
NAMING_COLUMNS = ("id", "name", "from", "to", "node", "element")

_GENERATED_SHEETS = ("Summary", "Review", "Units and catalogues", "Workings")
_SPELLINGS = {
    "calculation": (),
    "table": (),
    BELONGS_TO: (),
    "key": ("keys",),
    "value": ("values",),
    "unit": ("units", "njesia", "njesi"),
    "claimed": ("claim", "claims", "pretenduar", "e pretenduar", "deklaruar", "e deklaruar"),
    "note": ("notes", "shenim", "shenimi", "shenime"),
    "description": ("pershkrimi", "pershkrim"),
    "symbol": ("simboli", "simbol"),
    "project": ("projekti", "projekt"),
    "si": (),
    "factor": (),
    "offset": (),
    "default": (),
}
_WORDS = {spelling: word for word, others in _SPELLINGS.items() for spelling in (word, *others)}
_MARK = re.compile(r'T\(N\("(\w+):(\w+)"\)\)')
_LONGEST_WORD = 40
_LONGEST_HEADER = 200
_CLAIM = re.compile(r"(?:claimed|(?:e_)?pretenduar|(?:e_)?deklaruar)_(.+)")
_BRACKETED = re.compile(r"([^\[]*)\[(.*)\]:?")
_APPENDED = re.compile(r"([^(,]+)(?:\((.+)\)|,(.+))")


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Lower case, single spaces and no accents: keyboards often lack ë and ç."""
    parts = unicodedata.normalize("NFKD", trimmed(text).casefold())
    return " ".join("".join(part for part in parts if not unicodedata.combining(part)).split())


def word_in(value: object) -> str | None:
    """The layout word that a cell holds, in English."""
    if not isinstance(value, str) or len(value) > _LONGEST_WORD:
        return None
    return _WORDS.get(folded(value).rstrip(":. "))


def is_generated(value: object) -> bool:
    return isinstance(value, str) and value.lstrip().startswith(GENERATED)


def marked(cell: Cell, sort: str = "") -> str:
    """The name in a formula of ours that holds `T(N("sort:name"))`, which adds nothing to its text; else ""."""
    found = _MARK.search(cell.formula) if cell.formula else None
    return found[2] if found and sort in ("", found[1]) else ""


def is_our_aside(cell: Cell) -> bool:
    """The writer ends each help, and each formula in symbols, with a no-break space."""
    return isinstance(cell.value, str) and cell.value.endswith("\xa0")


def title_of_generated(grid: Grid) -> str:
    """Which sheet of calcbook's making this is, in English; "" for any other."""
    first = grid.rows[min(grid.rows)] if grid.rows else {}
    title = heading_in(first[min(first)]) if first else ""
    return title if title in _GENERATED_SHEETS else ""


def starts_notes(cell: Cell | None) -> bool:
    """Whether it is the heading under which the writer gathers the user's loose rows."""
    return cell is not None and heading_in(cell) == "Your notes"


def heading_in(cell: Cell) -> str:
    """The English of our own wording after a §; else ""."""
    return english_of(str(cell.value).strip().lstrip(f"{GENERATED} ")) if is_generated(cell.value) else ""


def is_project_tab(tab: str) -> bool:
    """The writer adds a number where a calculation has taken the name."""
    return word_in(re.sub(r" \d$", "", tab)) == "project"


def key_of(text: str) -> str:
    return _joined(text, "_")


def kind_of(text: str) -> str:
    return _joined(text, "-")


def key_and_unit(text: str) -> tuple[str, str]:
    """Of `length [m]`; also of `length (m)` and `length, m`, where what follows is plainly a unit."""
    text = " ".join(trimmed(text).split())
    if len(text) <= _LONGEST_HEADER:
        if found := _BRACKETED.fullmatch(text):
            return key_of(found[1]), found[2].strip()
        if found := _APPENDED.fullmatch(text):
            unit = (found[2] or found[3]).strip()
            if "/" in unit or (not unit.isdigit() and quantity_typed_as(unit)):
                return key_of(found[1]), unit
    return key_of(text), ""


def unbracketed(unit: str) -> str:
    return unit[1:-1].strip() if unit[:1] + unit[-1:] in ("[]", "()") else unit


def claimed_key(text: str) -> str | None:
    """The key that a header `claimed <key>` is about. `claimed_x` is a key like any other."""
    found = _CLAIM.fullmatch(key_and_unit(text)[0])
    return found[1] if found and not text.strip().lower().startswith("claimed_") else None


def _joined(text: str, joint: str) -> str:
    plain = unicodedata.normalize("NFKC", trimmed(text)).lower().rstrip(":. ")
    return re.sub(r"[\s_\-‐–—]+", joint, plain)
