"""The greatest flow that the line carries."""

from __future__ import annotations

from dataclasses import replace

from calcbook.core import Expr, Rows, Sheet, Variable, given, lookup, minimum, total, total_where, where
from calcbook.methods.supply._layout import quote
from calcbook.methods.supply.pipeline._inputs import Line
from calcbook.methods.supply.pipeline._places import Places, any_applies
from calcbook.methods.supply.pipeline._reaches import NEVER_GOVERNS, NO_HEAD
from calcbook.methods.supply.pipeline._schedule import UNUSED

_PASSES = 12
_USUAL_EXPONENT = 1.9


def capacity(sheet: Sheet, line: Line, laid: Rows, at_points: Places, between: Places) -> None:
    sheet.section("Capacity")
    arriving = replace(at_points, past_fittings=False)
    place = _governing(sheet, arriving)
    chainage = sheet.step(
        "capacity_chainage", "x_c", "Chainage of the point that limits the flow", arriving.at(place, "chainage"), "m",
        decimals=0,
    )  # fmt: skip
    head = sheet.step("capacity_head", "h_c", "Head that may be lost to it", arriving.at(place, "spare_head"), "m")
    greatest = sheet.step(
        "capacity", "Q_cap", "Capacity", _flow(sheet, line, laid, arriving, place, head), "l/s", headline=True,
        method="The flow whose losses use up that head, by iteration on the friction law",
    )  # fmt: skip

    def limited_by(places: Places) -> Expr:
        place = _governing(sheet, places)
        spare = places.at(place, "spare_head")
        spare = sheet.step(f"{places.prefix}head", "", "Head that may be lost", spare, "m", hidden=True)
        return _flow(sheet, line, laid, places, place, spare)

    flow = minimum(
        limited_by(replace(at_points, prefix="fitting_")), where(any_applies(between), limited_by(between), greatest)
    )
    kept = sheet.step(
        "between_capacity", "Q_cap,b", "Flow that also keeps the least pressure between the points", flow, "l/s",
        when=flow < 0.9999 * greatest,
    )  # fmt: skip
    quote(chainage, head, greatest, kept)
    wanted = line.wanted_capacity
    sheet.check(
        "capacity_enough", "Capacity at least that required", where(given(kept), kept, greatest) >= wanted,
        when=given(wanted), on_request=True,
        remedy="Type the required capacity as the flow. The checks then say which bore or depth it needs.",
    )  # fmt: skip


def _governing(sheet: Sheet, places: Places) -> Variable:
    """The place that has least head to spare for its loss."""
    rows = places.rows
    loss, spare = rows["run_loss" if places.past_fittings else "loss_before"], rows["spare_head"]
    room = where(loss > 0, minimum(spare / loss, NEVER_GOVERNS), where(spare < -NO_HEAD, -NEVER_GOVERNS, NEVER_GOVERNS))
    room = where(rows["arrives_in"] > 0, room, 2 * NEVER_GOVERNS)
    room = rows.step(f"{places.prefix}room", "", "Head over loss", room, hidden=True)
    place = lookup(places.number, least=room)
    return sheet.step(f"{places.prefix}capacity_place", "", "Governing point", place, hidden=True)


def _flow(sheet: Sheet, line: Line, laid: Rows, places: Places, place: Variable, head: Variable) -> Expr:
    """The flow that loses just `head` on its way to the place."""
    profile, prefix = line.profile, places.prefix
    point = sheet.step(f"{prefix}capacity_point", "", "Governing point", places.at(place, "point"), hidden=True)
    reach = sheet.step(f"{prefix}capacity_reach", "", "Its reach", places.at(place, "arrives_in"), hidden=True)
    before = (profile["entry"].equals(laid["entry"]), profile["reach"].equals(reach), profile["point"] < point)
    is_there = laid["entry"].equals(lookup(profile["entry"], profile["point"].equals(point), otherwise=0))
    length = total_where(profile["length"], *before) + where(is_there, places.at(place, "part"), 0)
    length = laid.step(f"{prefix}length_before", "", "Length", length, "m", hidden=True)
    fittings = total_where(profile["fittings"], *before)
    if places.past_fittings:
        fittings += where(is_there, places.at(place, "passed_fittings"), 0)
    fittings = laid.step(f"{prefix}fittings_before", "", "Fittings", fittings, hidden=True)

    flows = (head > NO_HEAD) & (total(length).in_unit("m") + total(fittings) > 0)
    flows = sheet.step(f"{prefix}flows", "", "Flow", flows, hidden=True)
    applies, bore = flows & (laid["entry"] < UNUSED), laid["bore"]
    flow: Expr = line.flow
    factor = laid["friction_factor"]
    for number in range(1, _PASSES + 1):
        better = line.friction(flow, bore, laid["roughness"], laid["coefficient"]).factor(factor)
        factor = laid.step(f"{prefix}factor_{number}", "", "Friction factor", better, when=applies, hidden=True)
        resistance = factor * length * (1 + line.walls.allowance) / bore + fittings
        lost = laid.step(
            f"{prefix}loss_{number}", "", "Loss", resistance * line.water.velocity_head(flow, bore), "m", when=applies,
            hidden=True,
        )  # fmt: skip
        scaled = flow * (head / total(lost)) ** (1 / _USUAL_EXPONENT)
        flow = sheet.step(f"{prefix}flow_{number}", "Q_c", "Flow", scaled, "l/s", when=flows, hidden=True)
    if not prefix:
        sheet.warn(
            flows & (abs(total(lost) - head) > 0.002 * head),
            "At its capacity the flow is near the change from laminar to turbulent, so the capacity is uncertain.",
        )
    return where(flows, flow, 0)
