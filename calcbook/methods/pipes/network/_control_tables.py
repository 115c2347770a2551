"""The tables of controls and rules."""

from __future__ import annotations

from calcbook.core import (
    EMPTY,
    Rows,
    Sheet,
    chosen,
    filled,
)
from calcbook.methods._records import is_filled

RELATIONS = {"equals": "=", "not": "<>", "at-most": "<=", "at-least": ">=", "below": "<", "above": ">"}
NODE_ATTRIBUTES = ("level", "pressure", "head", "demand", "fill-time", "drain-time")
LINK_ATTRIBUTES = ("flow", "status", "setting")


def _values(rows: Rows) -> None:
    """What a control or rule sets or compares: one of these, whichever fits."""
    rows.choice("status", "Status", ("open", "closed", "active"), optional=True)
    help = "A pump's speed ratio, a throttle's loss coefficient, or a positional valve's opening from 0 to 1."
    rows.input("setting", "s", "Setting", optional=True, at_least=0, help=help)
    rows.input("head", "h", "Level, head or pressure head", "m", optional=True)
    rows.input("flow", "Q", "Flow", "l/s", optional=True)


def ask_controls(sheet: Sheet) -> Rows:
    rows = sheet.table("controls", "Controls", least_rows=0)
    rows.text("link", "Link")
    _values(rows)
    rows.choice(
        "when", "When", ("above", "below", "time", "clock"),
        help="above, below: the node's depth or pressure head passes the level. time: since the start. clock: of day.",
    )  # fmt: skip
    rows.mark_needed("status", when=~filled("setting", "head", "flow", table="controls"))
    rows.mark_needed("node", "level", when=chosen("when", "above", "below", table="controls"))
    rows.mark_needed("time", when=chosen("when", "time", "clock", table="controls"))
    rows.text("node", "Node", optional=True)
    rows.input("level", "h_c", "Depth or pressure head", "m", optional=True)
    rows.input("time", "t", "Time", "h", optional=True, at_least=0)
    if is_filled(sheet, rows, "enabled"):
        rows.choice("enabled", "Enabled", ("yes", "no"), default="yes")
    return rows


def _mark_needs_of_rules(rows: Rows) -> None:
    of_system, is_test = (
        chosen("attribute", "time", "clock", table="rules"),
        chosen("clause", "if", "or", table="rules"),
    )
    rows.mark_needed("attribute", "relation", when=is_test)
    rows.mark_needed("element", when=~of_system & ~chosen("attribute", "demand", table="rules"))
    rows.mark_needed("time", when=chosen("attribute", "time", "clock", "fill-time", "drain-time", table="rules"))
    rows.mark_needed("head", when=chosen("attribute", "level", "head", "pressure", table="rules"))
    rows.mark_needed("flow", when=chosen("attribute", "flow", "demand", table="rules"))
    has_value = filled("setting", "head", "flow", "time", table="rules")
    rows.mark_needed("status", when=chosen("attribute", EMPTY, "status", "setting", table="rules") & ~has_value)


def ask_rules(sheet: Sheet) -> Rows:
    rows = sheet.table("rules", "Rules", least_rows=0)
    rows.text("rule", "Rule")
    rows.choice("clause", "Clause", ("if", "and", "or", "then", "else"))
    rows.text(
        "element", "Node or link", optional=True, help="Leave this empty for the time, the clock and the total demand."
    )
    rows.choice(
        "attribute", "What is tested or set", (*NODE_ATTRIBUTES, *LINK_ATTRIBUTES, "time", "clock"), optional=True
    )
    rows.choice("relation", "Relation", tuple(RELATIONS), optional=True)
    _values(rows)
    rows.input("time", "t", "Time", "h", optional=True, at_least=0)
    _mark_needs_of_rules(rows)
    rows.input(
        "priority",
        "r",
        "Priority",
        optional=True,
        help="Fill this in only in the rule's first row. The rule with the highest priority wins.",
    )
    if is_filled(sheet, rows, "enabled"):
        rows.choice(
            "enabled", "Enabled", ("yes", "no"), optional=True, help="Fill this in only in the rule's first row."
        )
    return rows
