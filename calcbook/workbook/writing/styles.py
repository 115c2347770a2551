"""How cells look. Inputs, formulas and solver values are told apart by colour."""

from __future__ import annotations

from typing import Any

from calcbook.core.figures import column_decimals, decimals_for
from calcbook.core.variables import Variable
from calcbook.messages import Message

NAVY, GREY, INK = "#1F3A5F", "#6B7480", "#39424D"
GOOD = {"font_color": "#1E6B34", "bg_color": "#E1F2E4"}
BAD = {"font_color": "#A4231A", "bg_color": "#FBDEDB"}
STALE = {"font_color": "#7A4B00", "bg_color": "#FFE3A8"}

MISSING_TEXT = {"font_color": "#7A2E00", "bg_color": "#FFD966"}
FILLS = {"required": "#FFF2B8", "wanted": "#FDE3CF", "optional": "#FFFDF3", "unused": "#E6E8EB"}
MISSING: dict[str, Any] = {"border": 1, "border_color": "#D9480F", "bg_color": FILLS["required"]}
LOOK_OF_STATE = {"needed": "required", "wanted": "wanted", "optional": "optional", "unused": "unused"}
MEANING_OF_STATE = {
    "needed": Message("Needed with the options that you chose"),
    "wanted": Message("Needed for a design check"),
    "optional": Message("Optional"),
    "unused": Message("Not used with these options"),
}

_RULED = {"bottom": 1, "bottom_color": "#DDE1E6"}
_BOXED = {"border": 1, "border_color": "#D0D5DB"}
_TYPED = {**_BOXED, "font_color": "#0B3FBF"}

LOOKS: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 15, "font_color": NAVY},
    "marker": {"font_color": GREY, "font_size": 9},
    "purpose": {"font_color": GREY, "italic": True, "text_wrap": True, "valign": "top"},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "text_wrap": True},
    "section": {"bold": True, "font_color": NAVY, "bg_color": "#E9EEF5"},
    "block": {"bold": True, "font_color": NAVY, "bg_color": "#C9D6E6", "top": 1, "top_color": "#FFFFFF"},
    "panel": {**_RULED, "shrink": True},
    "headline": {**_RULED, "bold": True, "font_size": 11, "font_color": NAVY, "align": "right", "shrink": True},
    "about": {"font_color": GREY, "font_size": 9, "text_wrap": True, "valign": "bottom", "align": "center"},
    "key": {**_RULED, "font_color": GREY, "font_size": 9},
    "text": {**_RULED, "text_wrap": True},
    "hint": {**_RULED, "font_color": GREY, "font_size": 9, "text_wrap": True},
    "symbol": {**_RULED, "italic": True, "align": "center"},
    "unit": {**_RULED, "indent": 1},
    **{look: {**_TYPED, "bg_color": fill} for look, fill in FILLS.items()},
    "default": {**_BOXED, "bg_color": FILLS["optional"], "font_color": GREY, "italic": True},
    "link": {**_BOXED, "bg_color": "#E8F5E9", "font_color": "#1E6B34"},
    "formula": _BOXED,
    "solved": {**_BOXED, "bg_color": "#ECE6F5", "font_color": "#4B2E83"},
    "awaited": {**_BOXED, "bg_color": "#F1F3F5"},
    "claim": {**_TYPED, "bg_color": "#F2F8FD"},
    "verdict": {**_BOXED, "bold": True, "align": "center"},
    "status": {"bold": True, "indent": 1},
    "remarks": {"text_wrap": True, "valign": "top"},
    "remark": {"indent": 1},
    "alarms": {"text_wrap": True, "valign": "top", "font_color": BAD["font_color"]},
    "hyperlink": {**_RULED, "font_color": "#1F5FA8", "underline": 1},
}


def fixed(decimals: int | None) -> str:
    return "0.000E+00" if decimals is None else "0" + ("." + "0" * decimals if decimals else "")


def number_format(variable: Variable) -> str:
    """The digits of a calculated value."""
    if variable.sort != "number":
        return "General"
    if variable.table is not None:
        return fixed(column_decimals(variable))
    if variable.decimals is not None:
        return fixed(variable.decimals)
    shown = float(variable.unit.from_si(variable.stored))
    # A value that is nil or absent now may be anything once an input is changed.
    return fixed(decimals_for(shown if abs(shown) > 0 else 1.0, variable.unit))
