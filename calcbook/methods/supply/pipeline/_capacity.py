"""The greatest flow that the line carries."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from calcbook.core import Expr, Rows, Sheet, Variable, given, lookup, minimum, smallest, total, total_where, where
from calcbook.messages import Message
from calcbook.methods._layout import quote
from calcbook.methods.supply.pipeline._places import Places
from calcbook.methods.supply.pipeline._reaches import NEVER_GOVERNS, NO_HEAD
from calcbook.methods.supply.pipeline._schedule import UNUSED
from calcbook.methods.supply.pipeline.line import Line

_PASSES = 12
_USUAL_EXPONENT = 1.9

Place = Callable[[str], Expr]
"""The columns of `Places`, at one place."""


def capacity(sheet: Sheet, line: Line, laid: Rows, at_points: Places, between: Places) -> None:
    """`laid` has the friction: the pipes, or the legs."""
    sheet.section("Capacity")
    if line.has_legs:
        sheet.note("The capacity is the flow that enters when every off-take grows in proportion.")
    place, _ = _governing(sheet, replace(at_points, past_fittings=False))
    chainage = sheet.step(
        "capacity_chainage", "x_c", "Chainage of the point that limits the flow", place("chainage"), "m", decimals=0
    )
    head = sheet.step("capacity_head", "h_c", "Head that may be lost up to that point", place("spare_head"), "m")
    greatest = sheet.step(
        "capacity", "Q_cap", "Capacity", _flow(sheet, line, laid, "", place, head), "l/s", headline=True,
        method="The flow whose losses use up that head, by iteration on the friction law",
    )  # fmt: skip

    after_fitting, fitting_room = _governing(sheet, replace(at_points, prefix="fitting_"))
    in_segment, segment_room = _governing(sheet, between)
    is_tighter = segment_room < fitting_room - 1e-9  # Every spreadsheet program must break a tie the same way.
    is_in_segment = sheet.step("limited_between", "", "Between the points", is_tighter, hidden=True)

    def tighter(key: str) -> Expr:
        return where(is_in_segment, in_segment(key), after_fitting(key))

    spare = sheet.step("between_head", "", "Head that may be lost", tighter("spare_head"), "m", hidden=True)
    flow = _flow(sheet, line, laid, "between_", tighter, spare)
    kept = sheet.step(
        "between_capacity", "Q_cap,b", "Flow that also keeps the minimum pressure between the points", flow, "l/s",
        when=flow < 0.9999 * greatest,
    )  # fmt: skip
    quote(chainage, head, greatest, kept)
    wanted = line.wanted_capacity
    enough = sheet.check(
        "capacity_enough", "Capacity at least the required flow", where(given(kept), kept, greatest) >= wanted,
        when=given(wanted), on_request=True,
        remedy="Type the required capacity as the flow. The checks then say which bore or depth it needs.",
    )  # fmt: skip
    if "branches" in sheet.calculation.tables:
        reason = Message("The capacity leaves out the head that the branches need. Type the greater flows to check it.")
        sheet.note(reason.text)
        sheet.not_checked(enough.key, enough.description, when=given(wanted), reason=reason)


def _governing(sheet: Sheet, places: Places) -> tuple[Place, Expr]:
    """The place that has least head to spare for its loss, and its head over that loss."""
    rows = places.rows
    loss, spare = rows["run_loss" if places.past_fittings else "loss_before"], rows["spare_head"]
    room = where(loss > 0, minimum(spare / loss, NEVER_GOVERNS), where(spare < -NO_HEAD, -NEVER_GOVERNS, NEVER_GOVERNS))
    room = where(rows["arrives_in"] > 0, room, 2 * NEVER_GOVERNS)
    room = rows.step(f"{places.prefix}room", "", "Head over loss", room, hidden=True)
    place = lookup(places.number, least=room)
    place = sheet.step(f"{places.prefix}capacity_place", "", "Governing point", place, hidden=True)
    return partial(places.at, place), smallest(room)


def _flow(sheet: Sheet, line: Line, laid: Rows, prefix: str, place: Place, head: Variable) -> Expr:
    """The flow that loses just `head` on its way to the place."""
    profile = line.profile
    point = sheet.step(f"{prefix}capacity_point", "", "Governing point", place("point"), hidden=True)
    reach = sheet.step(f"{prefix}capacity_reach", "", "Its reach", place("arrives_in"), hidden=True)
    key = "leg" if line.has_legs else "entry"
    before = (profile[key].equals(laid[key]), profile["reach"].equals(reach), profile["point"] < point)
    is_there = laid[key].equals(lookup(profile[key], profile["point"].equals(point), otherwise=0))
    length = total_where(profile["length"], *before) + where(is_there, place("part"), 0)
    length = laid.step(f"{prefix}length_before", "", "Length", length, "m", hidden=True)
    fittings = total_where(profile["fittings"], *before)
    if prefix:  # the capacity at the points is judged as the water arrives
        fittings += where(is_there, place("passed_fittings"), 0)
    fittings = laid.step(f"{prefix}fittings_before", "", "Fittings", fittings, hidden=True)

    flows = (head > NO_HEAD) & (total(length).in_unit("m") + total(fittings) > 0)
    flows = sheet.step(f"{prefix}flows", "", "Flow", flows, hidden=True)
    applies, bore = flows & (laid["entry"] < UNUSED), laid["bore"]
    flow: Expr = line.flow
    factor = laid["friction_factor"]
    for number in range(1, _PASSES + 1):
        carried = flow * laid["flow"] / line.flow if line.has_legs else flow
        better = line.friction(carried, bore, laid["roughness"], laid["coefficient"]).factor(factor)
        factor = laid.step(f"{prefix}factor_{number}", "", "Friction factor", better, when=applies, hidden=True)
        resistance = factor * length * (1 + line.walls.allowance) / bore + fittings
        lost = laid.step(
            f"{prefix}loss_{number}", "", "Loss", resistance * line.water.velocity_head(carried, bore), "m",
            when=applies, hidden=True,
        )  # fmt: skip
        scaled = flow * (head / total(lost)) ** (1 / _USUAL_EXPONENT)
        flow = sheet.step(f"{prefix}flow_{number}", "Q_c", "Flow", scaled, "l/s", when=flows, hidden=True)
    if not prefix:
        sheet.warn(
            flows & (abs(total(lost) - head) > 0.002 * head),
            "At its capacity the flow is near the change from laminar to turbulent, so the capacity is uncertain.",
        )
    return where(flows, flow, 0)
