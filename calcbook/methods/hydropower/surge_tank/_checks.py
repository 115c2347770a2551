"""Whether the tank holds the whole swing, the water at rest, and a full rejection."""

from __future__ import annotations

from dataclasses import dataclass, replace

from calcbook.core import Expr, Rows, Sheet, Variable, given, quantity, where
from calcbook.messages import Message
from calcbook.methods._swings import swing_amplitude
from calcbook.methods.hydropower.surge_tank._inputs import Limits, Tank, Waterway
from calcbook.methods.hydropower.surge_tank._system import TANK
from calcbook.solvers import oscillation
from calcbook.solvers.oscillation import Envelope, System

_HIGHER = "Raise the top of the tank."
_DEEPER = "Lower the floor of the tank."
_EASE = "Lower the tunnel, or widen the throttle."
_FAR = quantity(100, "m")  # from the water: such a level is likely to be on another datum
_TIGHT = 0.01  # of the swing


@dataclass(frozen=True)
class Governing:
    """The extremes on the user's datum. Without a throttle the heads are the levels."""

    highest: Variable
    lowest: Variable
    head_max: Variable
    head_min: Variable
    finished: Expr


def governing(sheet: Sheet, waterway: Waterway, tank: Tank, envelope: Envelope) -> Governing:
    sheet.section("Levels to design for")
    sheet.note("These levels include the whole swing, the final steady state, and the water at rest.")
    found, datum = envelope.tanks[TANK], waterway.datum
    top = sheet.solved("envelope_max", "z_emax", "Highest above the reservoir", found.level_max, "m", decimals=2)
    bottom = sheet.solved("envelope_min", "z_emin", "Lowest above the reservoir", found.level_min, "m", decimals=2)
    highest = sheet.step(
        "design_level_max", "Z_dmax", "Highest level to design for", datum + top, "m", headline=True, decimals=2
    )
    lowest = sheet.step(
        "design_level_min", "Z_dmin", "Lowest level to design for", datum + bottom, "m", headline=True, decimals=2
    )
    finished = sheet.solved("is_finished", "", "The swing has stopped growing", envelope.is_finished, hidden=True) > 0
    if not tank.throttle:
        return Governing(highest, lowest, highest, lowest, finished)
    top = sheet.solved(
        "envelope_head_max", "y_emax", "Highest head under the throttle", found.head_max, "m", decimals=2
    )
    bottom = sheet.solved(
        "envelope_head_min", "y_emin", "Lowest head under the throttle", found.head_min, "m", decimals=2
    )
    head_max = sheet.step(
        "design_head_max", "Y_dmax", "Highest piezometric level in the tunnel", datum + top, "m", decimals=2
    )
    head_min = sheet.step(
        "design_head_min", "Y_dmin", "Lowest piezometric level in the tunnel", datum + bottom, "m", decimals=2
    )
    return Governing(highest, lowest, head_max, head_min, finished)


def further_tanks(rows: Rows, datum: Variable, limits: Limits, envelope: Envelope, finished: Expr) -> None:
    found = [each for name, each in envelope.tanks.items() if name != TANK]
    top = rows.solved(
        "envelope_max", "z_emax", "Highest, with the water at rest", [each.level_max for each in found], "m", decimals=2
    )
    bottom = rows.solved(
        "envelope_min", "z_emin", "Lowest, with the water at rest", [each.level_min for each in found], "m", decimals=2
    )
    under = rows.solved(
        "envelope_head_min", "y_emin", "Lowest head under the throttle", [each.head_min for each in found], "m",
        decimals=2,
    )  # fmt: skip
    wall, floor, crown = rows["top_level"], rows["floor_level"], rows["crown_level"]
    rows.check(
        "further_freeboard", "Freeboard of the further tanks", datum + top <= wall - limits.freeboard,
        needs=(wall,), finished=finished, ratio=False, remedy=_HIGHER, cures=(wall,),
    )  # fmt: skip
    rows.check(
        "further_submergence", "Cover over the floors of the further tanks", datum + bottom >= floor + limits.cover,
        needs=(floor,), finished=finished, ratio=False, remedy=_DEEPER, cures=(floor,),
    )  # fmt: skip
    rows.check(
        "further_tunnel_submerged", "Cover over the tunnel at the further tanks",
        datum + under >= where(given(crown), crown, floor) + limits.cover,
        when=given(crown) | (given(floor) & given(rows["orifice_area"])),
        finished=finished, ratio=False, remedy=_EASE, cures=(crown,),
    )  # fmt: skip


def shape(sheet: Sheet, tank: Tank, limits: Limits, found: Governing) -> None:
    """Warns where the water is not where the tank was described."""
    highest, lowest = found.highest, found.lowest
    if len(tank.areas):
        listed = sheet.read_column(tank.areas["level"])
        if sheet.read(lowest) < listed[0] - 1e-3 or sheet.read(highest) > listed[-1] + 1e-3:
            sheet.warn(
                None, "The water goes beyond the table of areas, where its plan area is assumed. Extend the table to "
                "cover the levels from {lowest} to {highest}.", lowest=lowest, highest=highest,
            )  # fmt: skip
    marks = [limits.top, limits.floor, limits.crown, limits.tunnel_head]
    marks += [part.level for part in (tank.upper, tank.lower, tank.crest) if part]
    for mark in marks:
        sheet.warn(
            given(mark) & ((mark > highest + _FAR) | (mark < lowest - _FAR)),
            "“{level}” is over 100 m from the water in the tank. Check that it is on the datum of the reservoir.",
            level=Message(mark.description),
        )


def levels(sheet: Sheet, datum: Variable, limits: Limits, found: Governing) -> None:
    top, floor, crown = limits.top, limits.floor, limits.crown
    # A level above the sea beside a reservoir left at 0, or a depth below the reservoir beside a level above the sea.
    odd_top = where(given(top), datum.equals(0) & (top > found.highest + _FAR), False)
    odd_floor = where(given(floor), (datum > 0) & (floor < 0) & (floor < found.lowest - _FAR), False)
    sheet.not_checked(
        "one_datum", "The levels are on one datum", when=odd_top | odd_floor,
        reason=Message("The top or the floor seems to be on another datum than the level of the reservoir."),
    )  # fmt: skip
    sheet.check(
        "freeboard", "Freeboard under the top of the tank", found.highest <= top - limits.freeboard,
        needs=(top,), finished=found.finished, ratio=False, remedy=_HIGHER, cures=(top,),
    )  # fmt: skip
    sheet.check(
        "submergence", "Cover over the floor of the tank", found.lowest >= floor + limits.cover,
        when=given(floor), on_request=True, finished=found.finished, ratio=False, remedy=_DEEPER, cures=(floor,),
    )  # fmt: skip
    sheet.not_checked("submergence", "", needs=(floor,), when=~given(floor) & ~given(crown))
    sheet.warn(
        given(top) & (found.highest > top),
        "The tank overflows its top. The levels shown are calculated as if the walls were higher.",
    )
    sheet.warn(
        (given(floor) & (found.lowest < floor)) | (given(crown) & (found.lowest < crown)),
        "The tank empties and air enters the tunnel. The levels shown are calculated as if the tank were deeper.",
    )


def tunnel(sheet: Sheet, tank: Tank, limits: Limits, found: Governing) -> None:
    floor, crown, allowed = limits.floor, limits.crown, limits.tunnel_head
    deepest = sheet.step(
        "highest_crown", "Z_crmax", "Highest crown that keeps its cover", found.head_min - limits.cover, "m", decimals=2
    )
    submerged = sheet.check(
        "tunnel_submerged", "Cover over the crown of the tunnel",
        found.head_min >= where(given(crown), crown, floor) + limits.cover,
        when=given(crown) | given(floor) if tank.throttle else given(crown), on_request=True,
        finished=found.finished, ratio=False, remedy="Lower the tunnel.", cures=(crown,),
    )  # fmt: skip
    sheet.advise(
        submerged, "The crown is taken at the floor. Lay the crown below {level} and give its level, or widen the "
        "throttle.", when=~given(crown) & found.finished, level=deepest,
    )  # fmt: skip
    sheet.check(
        "tunnel_pressure", "Head in the tunnel", found.head_max <= allowed, when=given(allowed), on_request=True,
        finished=found.finished, ratio=False, remedy="Line the tunnel for this head.", cures=(allowed,),
    )  # fmt: skip
    if not tank.throttle:
        return
    sheet.note(
        "No crown is given, so the crown is taken at the floor of the tank.", when=given(floor) & ~given(crown),
        main=True,
    )  # fmt: skip
    slack = _TIGHT * (found.highest - found.lowest)
    # A tunnel is lined for the top level as a matter of course, but not for more.
    sheet.not_checked(
        "tunnel_pressure", "", needs=(allowed,), when=~given(allowed) & (found.head_max > found.highest + slack)
    )
    sheet.warn(
        ~given(crown) & (found.head_min < found.lowest - slack),
        "The throttle is too narrow for outflow: the head under it falls to {head}, below the lowest level of {level}.",
        head=found.head_min,
        level=found.lowest,
    )


def crest(sheet: Sheet, waterway: Waterway, tank: Tank, envelope: Envelope) -> None:
    if tank.crest is None or tank.outer:
        return
    steady = max(envelope.tanks[TANK].rest_level, envelope.swing.tanks[TANK].steady_level)
    level = sheet.solved(
        "steady_level_max", "z_st", "Highest steady level above the reservoir", steady, "m", decimals=2
    )
    sheet.check(
        "crest_dry", "No lasting spill over the crest", waterway.datum + level <= tank.crest.level, ratio=False,
        remedy="Raise the crest, and the top with it.", cures=(tank.crest.level,),
    )  # fmt: skip


def acceptance(sheet: Sheet, waterway: Waterway, tank: Tank, limits: Limits, found: Governing) -> None:
    """Taking up load draws a simple tank lower than the rebound from a rejection does."""
    if tank.throttle or not tank.is_prismatic or sum(each.kind == "surge-tank" for each in sheet.project.sheets) > 1:
        return
    drawn = waterway.datum - swing_amplitude(waterway.flow, waterway.length, waterway.area, tank.area, waterway.g)
    only_rejects = (sheet["final_flow"] < sheet["initial_flow"]) & ~given(sheet["second_flow"])
    empties = where(given(limits.floor), (drawn < limits.floor) & (found.lowest >= limits.floor + limits.cover), False)
    is_doubtful = waterway.is_headrace & only_rejects & empties
    reason = Message(
        "Taking up the full load at once would empty the tank. Check the acceptance of load on another sheet."
    )
    sheet.warn(is_doubtful, reason.text)
    sheet.not_checked("acceptance", "Minimum level on taking up load", when=is_doubtful, reason=reason)


def full_rejection(sheet: Sheet, waterway: Waterway, limits: Limits, system: System) -> None:
    """Any plant can trip, whichever manoeuvre the sheet is about."""
    flows = [flow for _, flow in system.plant.flows]
    full = max(*flows, sheet.read(waterway.flow))
    time = sheet.input(
        "rejection_time", "τ_r", "Closing time on a full rejection", "s", optional=True, at_least=0, usual=(0, 600),
        help="Used if the manoeuvre is not a full rejection. If empty, a sudden full rejection is checked.",
    )  # fmt: skip
    if flows[1] == 0 and flows[0] >= 0.99 * full and not sheet.holds(given(time)):
        return
    closure = ((0.0, full), (sheet.read(where(given(time), time, 0)), 0.0))
    tripped = replace(system, plant=replace(system.plant, flows=closure, law="prescribed-flow"))
    unstepped = oscillation.unstepped(tripped)
    envelope = oscillation.envelope(tripped, unstepped) if sheet.outlining else oscillation.run_on(tripped, unstepped)
    found, headrace = envelope.tanks[TANK], system.plant.start == TANK
    first = sheet.solved(
        "full_rejection_swing", "z_r", "First extreme on a full rejection, above the reservoir",
        found.level_max if headrace else found.level_min, "m", decimals=2,
    )  # fmt: skip
    level = sheet.step(
        "full_rejection_level", "Z_rej", "Level on a full rejection", waterway.datum + first, "m", decimals=2
    )
    mark = limits.top if headrace else limits.floor
    holds = level <= mark - limits.freeboard if headrace else level >= mark + limits.cover
    finished = sheet.solved(
        "rejection_is_finished", "", "The swing has stopped growing", envelope.is_finished, hidden=True
    )
    sheet.check(
        "full_rejection", "The tank also contains a full load rejection", holds,
        when=where(given(mark), given(time) | holds, False), on_request=True, finished=finished > 0, ratio=False,
        remedy=_HIGHER if headrace else _DEEPER, cures=(mark,),
    )  # fmt: skip
    sheet.not_checked(
        "full_rejection", "", needs=(time,), when=where(given(mark), ~given(time) & ~holds, False),
        reason=Message("The tank would be too small for a sudden full load rejection."),
    )  # fmt: skip
