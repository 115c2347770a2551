"""The vacuum under a reaction runner, where the water of the draft tube runs on while the gates shut."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from calcbook.core import PI, Check, Expr, Sheet, Variable, given, maximum, quantity, where
from calcbook.messages import Message
from calcbook.methods import _turbine_unit as unit
from calcbook.methods._turbines import Units
from calcbook.methods.hydropower.load_rejection._waterway import Waterway
from calcbook.solvers.transient import Series

_DESCRIPTION = Message("Vacuum under the runner")


@dataclass(frozen=True)
class DraftTube:
    setting: Variable
    velocity: Variable
    momentum: Variable
    limit: Variable


@dataclass(frozen=True)
class Column:
    """The same in plain numbers, at the rated flow of all units."""

    flow: float
    setting: float
    velocity: float
    momentum: float
    limit: float
    g: float

    def vacuum(self, flow: Series) -> tuple[np.ndarray, np.ndarray]:
        """Times, and H_s + (q V)²/2g − (Σ L V/g) dq/dt."""
        times, first = np.unique(flow.times, return_index=True)
        shares = flow.values[first] / self.flow
        slowing = np.append(0.0, -np.diff(shares) / np.diff(times))
        return times, self.setting + (self.velocity * shares) ** 2 / (2 * self.g) + self.momentum / self.g * slowing


def ask(sheet: Sheet, units: Units, way: Waterway) -> DraftTube | None:
    sheet.section("Draft tube")
    setting = sheet.input(
        "suction_head", "H_su", "Height of the runner above the minimum tailwater", "m", optional=True, at_least=-150,
        at_most=100, help="Negative if the runner is below the tailwater. A Pelton unit needs nothing in this section.",
    )  # fmt: skip
    altitude = unit.altitude(sheet, way.tailwater)
    outlet = sheet.input(
        "outlet_diameter", "D_3", "Diameter of the runner's outlet", "m", default=sheet["runner_diameter"],
        optional=True, above=0, usual=(0.1, 12),
    )  # fmt: skip
    length = sheet.input(
        "draft_tube_length", "L_d", "Length of the draft tube", "m", optional=True, above=0, usual=(0.5, 80),
        help="Along its axis.",
    )  # fmt: skip
    end = sheet.input(
        "draft_tube_diameter", "D_4", "Diameter of the draft tube's exit", "m", default=outlet, optional=True, above=0,
        usual=(0.1, 25), help="The diameter of a circle with the same area. If empty, the tube does not widen, which "
        "is on the safe side.",
    )  # fmt: skip
    beyond = sheet.input(
        "tailrace_length", "L_tr", "Length of a full pipe beyond the draft tube", "m", default=0, at_least=0,
        help="This pipe is shared by all units, and runs to the next free surface.",
    )  # fmt: skip
    bore = sheet.input(
        "tailrace_diameter",
        "D_tr",
        "Bore of the pipe beyond the draft tube",
        "m",
        optional=True,
        above=0,
        usual=(0.1, 25),
    )
    sheet.require(beyond.equals(0) | given(bore), bore, "The pipe beyond the draft tube has no bore.", "Fill it in.")
    reaction, needs = ~units.is_pelton, (setting, outlet, length)
    is_known = given(setting) & given(outlet) & given(length)
    if not sheet.holds(reaction & is_known):
        missing = [each for each in needs if not sheet.holds(given(each))]
        sheet.not_checked("draft_tube_vacuum", _DESCRIPTION.text, needs=missing, when=reaction)
        return None
    velocity = sheet.step(
        "outlet_velocity", "v_3", "Velocity under the runner", 4 * units.flow / (PI * outlet**2), "m/s"
    )
    in_tailrace = where(beyond > 0, beyond * 4 * way.count * units.flow / (PI * bore**2), 0)
    momentum = sheet.step(
        "draft_momentum", "Lv_d", "Length times velocity, from the runner to the tailwater",
        length * velocity * outlet / end + in_tailrace, "m2/s",
    )  # fmt: skip
    limit = sheet.input(
        "allowable_vacuum", "h_va", "Maximum vacuum allowed under the runner", "m", above=0, at_most=10.3,
        default=maximum(quantity(8, "m") - altitude / 900, quantity(1, "m")),
        help="If empty: 8 m less 1 m for each 900 m of altitude, because the pressure in the core of the swirl is "
        "below the mean pressure.",
    )  # fmt: skip
    unit.note_assumed_altitude(sheet, altitude, reaction)
    if limit.defaulted:
        sheet.note(
            "The vacuum allowed under the runner is a rule that was not compared with the original source.", main=True
        )
    if way.line:
        sheet.warn(
            way.inlet > way.tailwater + setting + maximum(3 * outlet, quantity(2, "m")),
            "The surveyed pipe ends well above the runner. Extend the survey down to the turbine, where the pressure "
            "is highest.",
        )
    return DraftTube(setting, velocity, momentum, limit)


def column(sheet: Sheet, tube: DraftTube, flow: Expr, g: Variable) -> Column:
    return Column(*map(sheet.read, (flow, tube.setting, tube.velocity, tube.momentum, tube.limit, g)))


def judge(sheet: Sheet, tube: DraftTube, units: Units, g: Variable, deepest: float, rise: Variable | None) -> Check:
    """`deepest` is the worst of all runs, and `rise` Allievi's estimate for the closure."""
    sheet.section("Vacuum under the runner")
    if rise is not None:
        share = tube.momentum / (g * units.head * sheet["water_time"])
        by_hand = tube.setting + tube.velocity**2 / (2 * g) + rise * units.head * share
        sheet.step(
            "estimated_vacuum", "h_ve", "Vacuum under the runner, by hand", by_hand, "m",
            method="It adds two peaks that do not coincide",
        )  # fmt: skip
    vacuum = sheet.solved(
        "vacuum_max", "h_vac", "Maximum vacuum under the runner", deepest, "m", decimals=2, headline=True,
        method="The draft tube as a rigid column",
    )  # fmt: skip
    check = sheet.check("draft_tube_vacuum", _DESCRIPTION.text, vacuum <= tube.limit, ratio=False)
    if sheet.is_default(tube.limit):
        unit.mind_missing_altitude(sheet, sheet["altitude"], tube.limit - vacuum, ~units.is_pelton)
    sheet.step("vacuum_excess", "", "Depth", vacuum - tube.limit + quantity(1, "cm"), "m", hidden=True)
    return check
