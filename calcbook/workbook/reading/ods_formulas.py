"""OpenDocument's formulas in Excel's notation."""

from __future__ import annotations

import re

from calcbook.core.spreadsheet.formula_text import tab_prefix

_PIECE = re.compile(r""""[^"]*"|\[((?:'[^']*'|[^\]'])*)\]|\$\$|[A-Z][A-Z0-9._]*\(|[;|~!]""")
_TAB = r"\$?((?:'[^']*')+|[^.':#]*)"
_ADDRESS = re.compile(rf"{_TAB}\.([$A-Z0-9]+)(?::{_TAB}\.([$A-Z0-9]+))?")
_SIGNS = {";": ",", "|": ";", "~": ",", "!": " ", "$$": ""}
_FUNCTIONS = {"FORMULA(": "_xlfn.FORMULATEXT("}
_OLD_IN_EXCEL = ("CEILING(", "FLOOR(")


def translated(formula: str) -> str:
    """`formula` as the file holds it, as in `of:=SUM([.B2:.B9];1)`."""
    return _PIECE.sub(_piece, formula.partition("=")[2].replace("#REF!", "\0")).replace("\0", "#REF!")


def address(text: str) -> str:
    """`$Main.$B$7` as a reference. One into another file is nothing that can be followed."""
    found = _ADDRESS.fullmatch(text)
    if not found:
        return "#REF!"
    tab, first, last_tab, last = found.groups()
    tabs = dict.fromkeys(_unquoted(each) for each in (tab, last_tab) if each)
    return tab_prefix(":".join(tabs)) + first + (f":{last}" if last else "")


def _unquoted(tab: str) -> str:
    return tab[1:-1].replace("''", "'") if tab.startswith("'") else tab


def _piece(found: re.Match[str]) -> str:
    text = found[0]
    if found[1] is not None:
        return address(found[1])
    if text.startswith("COM.MICROSOFT."):
        name = text.removeprefix("COM.MICROSOFT.")
        return name if name in _OLD_IN_EXCEL else f"_xlfn.{name}"
    return _SIGNS.get(text, _FUNCTIONS.get(text, text.removeprefix("LEGACY.")))
