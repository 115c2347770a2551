"""The levels at the source of a gravity line, and flows that are typed where they take no part."""

from __future__ import annotations

import re

from calcbook.core import Expr, Rows, Sheet, Variable, given, maximum, quantity
from calcbook.core.project import Entry, TypedColumn
from calcbook.messages import Message
from calcbook.methods.supply._grade_links import linked_source, rests_on_grade_line, static_from_grade_line
from calcbook.methods.supply.pipeline.line import Start

_OFFTAKE = re.compile(r"off.?takes?|draw.?off|withdrawal|outflow|demand", re.IGNORECASE)
_DAILY_FLOWS = ("mean_flow", "daily_demand", "hourly_demand", "design_flow")  # of a sheet of demand
_ROUNDING = quantity(1, "mm")


def ask_source(sheet: Sheet) -> Start:
    source = sheet.input(
        "source_level", "H_0", "Water level at the source", "m",
        help="Needed unless the line is a branch or is pumped.",
    )  # fmt: skip
    lowest = sheet.input(
        "lowest_source_level", "H_0,min", "Lowest water level at the source", "m", default=source,
        help="Fill this in if the level varies. The grade line starts from this level, and the static line from "
        "source_level.",
    )  # fmt: skip
    sheet.require(lowest <= source, lowest, "The lowest level is above source_level.", "Check both.")
    static, leaking = _ask_static_level(sheet, source)
    _mind_uncounted_branch(sheet, source)
    return Start(lowest, static, leaking)


def _mind_uncounted_branch(sheet: Sheet, source: Variable) -> None:
    head, row = linked_source(source)
    if _static_lines_at(head, row):
        sheet.warn(
            None, "This line starts from the grade line of “{tab}”, but takes no flow from that line and inherits no "
            "surge. To include both, type the tab name of that line as the main that this line branches off.",
            tab=head.tab,
        )  # fmt: skip


def _ask_static_level(sheet: Sheet, source: Variable) -> tuple[Variable, Expr]:
    """The level at rest, and that level if the reducing valves of the line above leak."""
    inherited = _static_lines_at(*linked_source(source))
    static = sheet.input(
        "static_level", "H_0,st", "Level at the source at rest", "m", default=inherited[0] if inherited else source,
        help="Only where the source is a point of another main. It is found from a link to the head of a pipeline's "
        "point.",
    )  # fmt: skip
    sheet.require(static >= source - _ROUNDING, static, "The level at rest is below source_level.", "Check both.")
    sheet.watch_link(static)
    doubtful = source if static.defaulted else static
    if not (inherited and static.defaulted) and rests_on_grade_line(sheet, doubtful):
        reason = static_from_grade_line(doubtful)
        sheet.not_checked("static_level", "Pressure at rest", needs=("static_level",), reason=reason)
    if inherited is None:
        return static, static
    sheet.not_checked(
        "static_level", "Pressure at rest", when=static < inherited[0] - _ROUNDING,
        reason=Message("The level at rest that is typed is below the static line of the main above. Leave the cell "
        "empty."),
    )  # fmt: skip
    return static, maximum(static, inherited[1])


def _static_lines_at(head: Variable, row: int) -> tuple[Expr, Expr] | None:
    """For the head at a point of another pipeline, its static levels with the valves holding and leaking."""
    columns = head.neighbours
    if head.key not in ("head", "head_out", "low_head") or head.table is None or "failure_head" not in columns:
        return None
    segment = max(row - 1, 0) if head.key == "head" else row
    return Rows.item(columns["static_head"], segment), Rows.item(columns["failure_head"], segment)


def mind_peak_hour(sheet: Sheet, flow: Variable, end_level: Variable) -> None:
    """Only a tank lets a line carry less than the town draws in its peak hour."""
    source, _ = linked_source(flow)
    if source.key in _DAILY_FLOWS and "peak_hour_flow" in source.neighbours and not sheet.tabs_of("storage-tank"):
        reason = Message(
            "The line carries less than the demand in the peak hour, and ends in no tank. Take its flow from “Demand "
            "in the peak hour”. If the line fills a tank, type the water level at its end."
        )
        is_short = ~given(end_level) & (flow < 0.999 * source.neighbours["peak_hour_flow"])
        sheet.not_checked("peak_hour", "Design for the peak hour", when=is_short, reason=reason)


def mind_offtakes(sheet: Sheet, flow: Variable) -> None:
    typed = sheet.project.sheet(flow.tab)
    columns = typed.tables["profile"].columns if typed else {}
    for key, column in columns.items():
        is_own = key not in ("offtake", "flow", "branch_flow")
        if is_own and (_OFFTAKE.fullmatch(key) or _is_flow(column, flow)) and any(map(_is_not_nil, column.entries)):
            reason = Message(
                "The column “{key}” is not used in the calculation. If it contains off-takes, change its header to "
                "“{header}”.",
                header=f"offtake [{column.unit or 'l/s'}]",
                key=key,
            )
            sheet.not_checked("offtake", "Flows and pressures with the offtakes", reason=reason)


def _is_flow(column: TypedColumn, flow: Variable) -> bool:
    return bool(column.unit.strip()) and flow.usual_unit.typed_as(column.unit) is not None


def _is_not_nil(entry: Entry) -> bool:
    return bool(entry.value) and str(entry.value).strip() not in ("0", "-")
