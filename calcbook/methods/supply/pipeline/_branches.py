"""Off-takes and branches: the flows pass up the tree, and the heads pass down."""

from __future__ import annotations

from dataclasses import replace

from calcbook.core import Calculation, Expr, Rows, Sheet, given, largest, maximum, quantity, total, total_where, where
from calcbook.core.errors import suggest
from calcbook.messages import Message
from calcbook.methods._layout import quote
from calcbook.methods.supply.pipeline._legs import left_of
from calcbook.methods.supply.pipeline._places import Places
from calcbook.methods.supply.pipeline._statics import needed_head
from calcbook.methods.supply.pipeline.line import ASKED, DRAWN, KIND, TRICKLE, Line, Start
from calcbook.methods.supply.pipeline.route import tabs_of_route

_SAME_LEVEL = quantity(3, "m")
_NO_NEED = quantity(-1e6, "m")


def ask_parent(sheet: Sheet) -> Calculation | None:
    name = sheet.text(
        "branch_of", "Main that it branches off", optional=True,
        help="The tab name of that pipeline. The branch takes its heads and surge from there, and its design rules "
        "too.",
    )  # fmt: skip
    point = sheet.text(
        "branch_point", "Point where it branches off", optional=True, help="The id of that point on the main."
    )
    for needed, other in ((name, point), (point, name)):
        sheet.require(given(needed) | ~given(other), needed, "A branch needs both its main and a point.", "Fill it in.")
    sheet.require(
        ~given(name) | ~given(sheet["pump_station"]), name, "A branch cannot start at a pump station.",
        "Empty one of the two cells. For a booster, give its flow as an off-take of the main.",
    )  # fmt: skip
    if not sheet.read_text(name):
        return None
    sheet.stop_if_refused()
    typed = sheet.project.sheet(sheet.read_text(name))
    if typed is not None and typed.tab in tabs_of_route(sheet, name.tab):
        fault = Message("“{tab}” is this line, or one of its own branches.", tab=typed.tab)
        sheet.refuse(name, fault, Message("Type the tab name of the line that feeds this line."))
    elif typed is not None and name.tab not in sheet.tabs_naming(typed.tab, KIND, "branch_of"):
        refuse_formula(sheet, "branch_of")
    sheet.stop_if_refused()
    return sheet.source_at(name, (KIND,), stage=ASKED)


def refuse_formula(sheet: Sheet, key: str) -> None:
    """The other sheet finds this one by what is typed, before any formula is calculated."""
    sheet.refuse(sheet[key], Message("This tab cannot come from a formula."), Message("Type the name of the tab."))


def add_up_offtakes(sheet: Sheet, line: Line) -> Line:
    rows, own = line.profile, where(given(line.profile["offtake"]), line.profile["offtake"], 0)
    if line.parent:
        row = _find_junction(sheet, line, line.parent)
        is_at_tank = sheet.holds(Rows.item(line.parent.tables["profile"]["is_tank"], row))
        line = replace(line, start=Start(is_open=is_at_tank))
    if tabs := sheet.tabs_naming(line.flow.tab, KIND, "branch_of"):
        own = own + _list_branches(sheet, line, [sheet.neighbour(tab, stage=DRAWN) for tab in tabs])
    here = rows.step("drawn_here", "q_off", "Off-take", own, "l/s", hidden=True)
    # No segment follows the last point, so its row shows the segment before.
    drawn = rows.above(rows.ahead("drawn", "", "l/s"), 0) + where(line.is_last, 0, here)
    rows.step("drawn", "q_up", "Off-takes down to here", drawn, "l/s", hidden=True)
    return line


def _find_junction(sheet: Sheet, line: Line, parent: Calculation) -> int:
    profile, point = parent.tables["profile"], sheet["branch_point"]
    ids, wanted = sheet.read_texts(profile["id"]), sheet.read_text(point)
    alike = [row for row, name in enumerate(ids) if name.casefold() == wanted.casefold()]
    if wanted not in ids and len(alike) != 1:
        fault = Message("The profile of “{tab}” has no point with the id “{name}”.", tab=parent.tab, name=wanted)
        known = [name for name in ids if name]
        sheet.refuse(point, fault, suggest(wanted, known) if known else Message("Give that point an id there."))
        sheet.stop_if_refused()
    row = ids.index(wanted) if wanted in ids else alike[0]
    sheet.step("branch_row", "", "Number of the point", row + 1, hidden=True)
    there = sheet.step("junction_level", "z_j", "Level of the main there", Rows.item(profile["level"], row), "m")
    here = sheet.step("first_level", "", "Level", Rows.item(line.profile["level"], 0), "m", hidden=True)
    check = sheet.check("joins_main", "The branch starts at the level of its main", abs(here - there) <= _SAME_LEVEL)
    sheet.advise(
        check, "The branch starts at {here}, but the main lies at {there}. Check the point, and that both surveys "
        "have one datum.", here=here, there=there,
    )  # fmt: skip
    return row


def junction_row(sheet: Sheet, branch: Calculation) -> int:
    sheet.read_text(branch["branch_point"])
    return round(sheet.read(branch["branch_row"])) - 1


def _list_branches(sheet: Sheet, line: Line, branches: list[Calculation]) -> Expr:
    profile, at = line.profile, [junction_row(sheet, branch) for branch in branches]
    rows = sheet.result_table("branches", "Branches", len(branches))

    def of_each(key: str) -> Expr:
        return rows.each([branch[key] for branch in branches])

    rows.named_by(rows.step("tab", "", "Branch", rows.each([branch.tab for branch in branches])))
    rows.step("point", "", "Point", rows.at(profile["id"], at, "i"))
    quote(
        rows.step("chainage", "x", "Chainage", rows.at(profile["chainage"], at, "i"), "m"),
        rows.step("flow", "Q_b", "Flow", of_each("inflow"), "l/s"),
    )
    leaving = [[number for number, row in enumerate(at) if row == point] for point in range(len(profile))]
    for key in ("needed_head", "needed_run"):
        column = rows.step(key, "", "Needed by the branch", of_each(key), "m", hidden=True)
        profile.step(key, "", "Needed by the branch", profile.over(column, leaving, "b", "max"), "m", hidden=True)
    flow = profile.step("branch_flow", "q_b", "Flow into branches", profile.over(rows["flow"], leaving, "b"), "l/s")
    quote(flow)
    profile.warn(
        given(profile["offtake"]) & (flow > 0) & (abs(profile["offtake"] - flow) < 0.001 * flow),
        "The off-take at {rows} equals the flow of the branch there, and both are counted. If they are the same "
        "water, empty the off-take.",
    )
    profile.warn(
        line.is_last & given(line.end_level) & (flow > 0),
        "The branch at {rows} leaves the pipe before the inlet of the tank. A line that starts from the tank is not a "
        "branch: give it the tank's water level as its source.",
    )
    return flow


def gravity_flows(sheet: Sheet, line: Line) -> Line:
    """Gives the line with the flow that enters it."""
    typed, drawn = line.flow, total(line.profile["drawn_here"])
    needed = drawn + where(given(line.end_flow), line.end_flow, 0)
    sheet.require(
        given(typed) | (needed > 0), typed, "The line has no flow.", "Give its design flow, or its off-takes."
    )
    has_legs = sheet.holds(drawn > 0)
    sheet.section("Flows")
    if has_legs:
        sheet.step("offtakes", "q_tot", "Off-takes and branches together", drawn, "l/s")
    needed = sheet.step("needed_flow", "Q_n", "Flow that is drawn", needed, "l/s", hidden=True)
    entering = where(given(typed), maximum(typed, needed), needed)
    flow = typed.in_effect = sheet.step("inflow", "Q_0", "Flow that enters", entering, "l/s")
    covers = sheet.check(
        "flow_covers_offtakes", "Design flow at least the flows that are drawn", typed >= (1 - 1e-9) * needed,
        when=given(typed) & (needed > 0), on_request=True,
    )  # fmt: skip
    sheet.advise(
        covers,
        "Type {flow} as the design flow, or leave the cell empty. The line is checked for that flow.",
        flow=needed,
    )
    line = replace(line, flow=flow)
    if has_legs:
        segment_flows(sheet, line)
    return line


def segment_flows(sheet: Sheet, line: Line) -> None:
    rows = line.profile
    flow = rows.step("flow", "Q_i", "Flow", left_of(line.flow, rows["drawn"]), "l/s", decimals=2)
    left = maximum(line.flow - total(rows["drawn_here"]), 0)
    left = sheet.step("outflow", "Q_out", "Flow left at the end", left, "l/s", decimals=2)
    rows.warn(
        (flow <= TRICKLE) & (rows["drawn_here"] > 0) & ~line.is_last,
        "No water flows beyond {rows}. If water should flow there, give the flow needed at the end.",
    )
    sheet.not_checked(
        "end_flow", "Flow into the tank at the end", needs=(line.end_flow,),
        when=given(line.end_level) & ~given(line.end_flow) & (left <= TRICKLE) & (line.flow > TRICKLE),
    )  # fmt: skip


def state_needs(sheet: Sheet, line: Line) -> None:
    """For the choice of the main's pipe: the highest head that this branch needs, and over what length."""
    rows = line.profile
    held = where(line.is_tank, rows["tank_level"], rows["level"] + line.water.head(rows["outlet_pressure"]))
    needed, run = needed_head(line, held), total_where(rows["length"], rows["reach"].equals(1))
    if "branch_flow" in rows.table.columns:
        needed = where((rows["branch_flow"] > 0) & ~line.is_tank, maximum(needed, rows["needed_head"]), needed)
        run = run + largest(rows["needed_run"])
    needed = rows.step(
        "first_need", "", "Head", where(rows["arrives_in"].equals(1), needed, _NO_NEED), "m", hidden=True
    )
    sheet.step("needed_head", "", "Needed by the branch", largest(needed), "m", hidden=True)
    sheet.step("needed_run", "", "Needed by the branch", run, "m", hidden=True)


def leave_head_for_branches(line: Line, at_points: Places) -> Places:
    """The head that a branch can spare is shared between the main and the branch, in proportion to their lengths."""
    rows = line.profile
    if "branch_flow" not in rows.table.columns:
        return at_points
    start = where(rows["arrives_in"].equals(1), line.start.flowing, rows.above(rows["static_head"], 0))
    share = (start - rows["needed_head"]) * rows["run"] / (rows["run"] + rows["needed_run"])
    # A branch that no pipe can serve fails on its own sheet, and must not take the main's choice with it.
    counts = (rows["branch_flow"] > 0) & ~line.is_tank & (start > rows["needed_head"])
    spare = where(counts, where(share < rows["spare_head"], share, rows["spare_head"]), rows["spare_head"])
    rows.step("shared_head", "", "Head that may be lost", spare, "m", hidden=True)
    return replace(at_points, spare="shared_head")


def start_from_main(sheet: Sheet, line: Line, parent: Calculation) -> Line:
    """At a valve or a tank, the branch leaves after it. Off a rising main, it has that main's lowest grade line."""
    profile, row = sheet.source_at(sheet["branch_of"]).tables["profile"], junction_row(sheet, sheet.calculation)
    is_pumped = "low_head" in profile.columns

    def there(key: str) -> Expr:
        return Rows.item(profile[key], row)

    sheet.section("Heads from the main")
    flowing = sheet.step(
        "start_head", "H_0", "Grade line of the main", there("low_head" if is_pumped else "head_out"), "m"
    )
    static = sheet.step("start_static_head", "H_0,st", "Static level of the main", there("static_head"), "m")
    # The branch is no safer from a leaking valve above it than the main is.
    leaking = where(parent["static_case"].equals("valves-hold"), static, there("failure_head"))
    leaking = sheet.step("start_failure_head", "H_0,f", "Static level if the valves leak", leaking, "m", hidden=True)
    surge = sheet.step("start_surge", "Δp_0", "Surge of the main", where(there("is_tank"), 0, there("surge")), "bar")
    quote(flowing, static, surge)
    sheet.not_checked(
        "static_level", "Pressure at rest", when=line.limits.static_case.equals("valves-hold") & (leaking > static),
        reason=Message("The valves are taken to hold here, but not on the main above. Choose the same option on both "
        "sheets."),
    )  # fmt: skip
    if any(check.key == "static_level" for check in parent.unmade):
        reason = Message("The level at rest of “{tab}” is not known.", tab=parent.tab)
        sheet.not_checked("static_level", "Pressure at rest", reason=reason)
    return replace(line, start=Start(flowing, static, leaking, surge, line.start.is_open))
