"""The shape of the fitting that each block holds. A pipeline's profile gives its slopes and its vertical bends."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from operator import or_

import numpy as np

from calcbook.core import (
    UNDEFINED,
    Calculation,
    Expr,
    Rows,
    Sheet,
    Variable,
    asin,
    atan,
    clamp,
    count_where,
    given,
    lookup,
    quantity,
    where,
)
from calcbook.messages import Message
from calcbook.methods._layout import glance

VERTICAL = ("convex-bend", "concave-bend")
BENDS = ("horizontal-bend", *VERTICAL)
_ROUGH = 2  # degrees by which a typed angle may differ from the survey's
_SHARP = 10  # degrees of a turn that needs a block


@dataclass(frozen=True)
class _Surveyed:
    slope: Variable
    turn: Variable
    """Positive downward. It has a value only at a point of the profile."""


def is_any(rows: Rows, *types: str) -> Expr:
    return reduce(or_, (rows["type"].equals(name) for name in types))


def ask_shapes(sheet: Sheet, rows: Rows, line: Calculation | None, bore: Variable) -> None:
    surveyed = _from_profile(rows, line) if line else None
    usual_angle: Expr = UNDEFINED
    usual_slope: Expr = UNDEFINED
    if surveyed:
        own_way = where(is_any(rows, "convex-bend"), surveyed.turn, -surveyed.turn)
        usual_angle = where(where(given(surveyed.turn), own_way > 0, False), own_way, UNDEFINED)
        usual_slope = surveyed.slope
    angle = rows.input(
        "angle", "α", "Deflection of a bend", "°", default=usual_angle, optional=True, above=0, at_most=180,
        usual=(2, 180), help="If empty, a vertical bend at a point of the profile takes its angle from the profile.",
    )  # fmt: skip
    slope = rows.input(
        "slope", "β", "Fall of the pipe arriving", "°", default=usual_slope, optional=True, at_least=-90, at_most=90,
        help="An angle, negative uphill. If empty, the pipe is level; at a vertical bend or a steep run, the angle of "
        "the profile is used.",
    )  # fmt: skip
    second = rows.input(
        "second_diameter", "D_2", "Diameter of the branch, or after the reducer", "mm", optional=True, above=0,
        usual=(15, 4000),
        help="The bore or the outside diameter, as thrust_area says. If empty, a tee's branch is as large as the pipe.",
    )  # fmt: skip
    held = rows.input("held_length", "L_r", "Length of steep pipe held", "m", optional=True, above=0, usual=(3, 300))
    steep = is_any(rows, "steep-run")
    for needs, size in (
        (is_any(rows, *BENDS), angle),
        (is_any(rows, "reducer"), second),
        (steep, slope),
        (steep, held),
    ):
        rows.require(~needs | given(size), size, "Block {rows} needs this value.", "Fill it in.")
    rows.warn(given(second) & (second > 3 * bore), "The second diameter at {rows} is far more than the first diameter.")
    if line and surveyed:
        _compare(rows, surveyed, angle, slope)
        _name_bend_without_block(sheet, rows, line)


def _from_profile(rows: Rows, line: Calculation) -> _Surveyed:
    profile, point, chainage = line.tables["profile"], rows["point"], rows["chainage"]

    def fall_after(number: Expr) -> Expr:
        ratio = lookup(profile["slope"], profile["point"].equals(number))
        return where(line["chainage_along"].equals("pipe"), asin(clamp(ratio, -1, 1)), atan(ratio))

    is_used = given(chainage) & is_any(rows, *VERTICAL, "steep-run")
    arriving = rows.step("fall_arriving", "", "Fall of the pipe", fall_after(point), "°", when=is_used, hidden=True)
    # A shaft has two points at one chainage, so its bends are typed.
    along = profile["chainage"]
    is_corner = count_where(along.equals(chainage)).equals(1) & (count_where(along > chainage) > 0)
    is_corner = where(is_used, is_corner & (count_where(along < chainage) > 0), False)
    leaving = rows.step("fall_leaving", "", "Fall of the pipe", fall_after(point + 1), "°", when=is_corner, hidden=True)
    is_run = is_any(rows, "steep-run")
    is_steeper = where(given(leaving), is_run & (abs(leaving) > abs(arriving)), False)
    slope = rows.step(
        "surveyed_slope", "β_p", "Fall of the pipe in the profile", where(is_steeper, leaving, arriving), "°",
        when=is_used,
    )  # fmt: skip
    turn = rows.step(
        "surveyed_turn", "α_p", "Downward turn of the profile", leaving - arriving, "°", when=given(leaving) & ~is_run
    )
    return _Surveyed(slope, turn)


def _compare(rows: Rows, surveyed: _Surveyed, angle: Variable, slope: Variable) -> None:
    rough, turn = quantity(_ROUGH, "°"), surveyed.turn
    is_other_way = where(is_any(rows, "convex-bend"), turn < -rough, turn > rough)
    rows.not_checked(
        "surveyed_bend", "Thrust of the bend in the profile",
        when=where(given(turn) & given(angle), is_other_way | (angle < abs(turn) - rough), False),
        reason=Message("The profile turns further here, or the other way. Check the type, and leave the angle empty."),
    )  # fmt: skip
    rows.warn(
        where(given(surveyed.slope), abs(slope - surveyed.slope) > rough, False),
        "The fall that is typed at {rows} differs from the profile. Leave the cell empty to use the fall of the "
        "profile.",
    )


def _name_bend_without_block(sheet: Sheet, rows: Rows, line: Calculation) -> None:
    """Welded joints often hold the bends of a water main, so only a penstock gets a warning."""
    profile = line.tables["profile"]
    along, ratios = np.asarray(glance(profile["chainage"])), np.asarray(glance(profile["slope"]))[:-1]
    is_along_pipe = glance(line["chainage_along"].equals("pipe"))
    falls = np.arcsin(np.clip(ratios, -1, 1)) if is_along_pipe else np.arctan(ratios)
    falls = np.where(np.diff(along) > 0, falls, -np.sign(np.diff(glance(profile["level"]))) * np.pi / 2)
    turns, corners = np.degrees(np.abs(np.diff(falls))), along[1:-1]
    is_bend = is_any(rows, *VERTICAL)
    blocks = np.atleast_1d(glance(where(is_bend, rows["chainage"], UNDEFINED)))
    if np.any(glance(is_bend & ~given(rows["chainage"]))):
        return  # such a block may stand anywhere
    turns[(np.abs(corners[:, None] - blocks) <= 1).any(axis=1)] = 0
    if turns.max(initial=0) <= _SHARP:
        return
    text = Message("The profile turns by {angle}° at a chainage of {chainage} m, and no block holds that bend.")
    angle, chainage = round(float(turns.max())), round(float(corners[turns.argmax()]))
    if sheet.tabs_naming(line.tab, "load-rejection", "penstock"):
        sheet.warn(None, text.text, angle=angle, chainage=chainage)
    else:
        sheet.note(text.text, angle=angle, chainage=chainage)
