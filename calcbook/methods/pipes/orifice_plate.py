"""Thin plates with a sharp hole, which burn a surplus of head."""

from __future__ import annotations

from calcbook.catalogues.pipes import of_pipe
from calcbook.core import (
    PI,
    Body,
    Chart,
    Check,
    Expr,
    Mark,
    Series,
    Sheet,
    Variable,
    calculation,
    given,
    quantity,
    sqrt,
    where,
)
from calcbook.methods import _surroundings as surroundings

_SPACING = 6  # bores
_CHART_SHARES = [tenth / 10 for tenth in range(14)]


def loss_coefficient(ratio: Expr, discharge: Expr) -> Expr:
    """The lasting loss in velocity heads of the pipe, after the jet has spread again. ISO 5167-2."""
    return (sqrt(1 - ratio**4 * (1 - discharge**2)) / (discharge * ratio**2) - 1) ** 2


def hole_ratio(coefficient: Expr, discharge: Expr) -> Expr:
    """`loss_coefficient`, solved for the hole over the bore."""
    return (discharge**2 * (sqrt(coefficient) + 1) ** 2 + 1 - discharge**2) ** -0.25


@calculation(
    "orifice-plate",
    "Orifice plate",
    sources=("iso-5167", "fluids"),
    body=Body(steps=("velocity", "coefficient_needed", "hole_needed", "loss_coefficient", "head_loss", "jet_pressure",
                     "cavitation_index")),
    limits=(
        "Thin plates with one sharp, central hole, in turbulent flow. Several plates are alike, and are at least six "
        "bores apart.",
        "A plate causes no head loss when the water is at rest, so the pipe after it must withstand the full static "
        "pressure.",
        "Unless the maker's limit is typed, the pressure in the jet must stay above the vapour pressure by as much as "
        "it falls in the hole. That rule, and the minimum hole of 3 mm, are unconfirmed.",
    ),
    specimens=(
        {"flow": "5 l/s", "pipe": "PE100 90 PN10", "head_to_burn": "20 m", "inlet_pressure": "45 m"},
        {"flow": "20 l/s", "diameter": "150 mm", "hole_diameter": "48 mm", "plates": 3, "head_to_burn": "42 m",
         "inlet_pressure": "60 m"},
    ),
)  # fmt: skip
def orifice_plate(sheet: Sheet) -> None:
    """The hole that removes a surplus of head, or the loss of a given hole, in one plate or several; with the checks on
    cavitation and blocking."""
    sheet.section("Duty")
    flow = sheet.input("flow", "Q", "Design flow", "l/s", above=0)
    pipe = sheet.text("pipe", "Catalogue pipe", optional=True, help="Such as PE100 90 PN10. Or type the bore.")
    sheet.require(
        ~given(pipe) | (of_pipe(pipe, "number", 0) > 0), pipe, "The catalogue has no pipe “{pipe}”.",
        "Check the name, or give the sizes instead.", pipe=pipe,
    )  # fmt: skip
    bore = sheet.input("diameter", "D", "Bore", "mm", default=of_pipe(pipe, "bore"), above=0, usual=(10, 2000))
    wanted = sheet.input(
        "head_to_burn", "h_b", "Surplus head to remove", "m", optional=True, above=0,
        help="For an off-take, link it to the surplus of that point, such as Main.profile.School.surplus_head.",
    )  # fmt: skip
    inlet = sheet.input(
        "inlet_pressure", "h_1", "Pressure head before the first plate", "m", optional=True, above=0,
        help="The value at the design flow. Needed for the check on cavitation.",
    )  # fmt: skip
    sheet.section("Plates")
    typed = sheet.input(
        "hole_diameter",
        "d_0",
        "Hole adopted",
        "mm",
        optional=True,
        above=0,
        help="If empty, the hole that is needed is calculated.",
    )
    count = sheet.input("plates", "n", "Number of plates", default=1, at_least=1, at_most=20, whole=True)
    discharge = sheet.input(
        "discharge_coefficient", "C_d", "Discharge coefficient of the orifice", default=0.61, above=0, at_most=1,
        usual=(0.58, 0.85),
    )  # fmt: skip
    sheet.require(
        given(wanted) | given(typed), wanted, "Neither a head nor a hole is given.", "Type one of the two values."
    )
    sheet.require(where(given(typed), typed < bore, True), typed, "The hole is as wide as the pipe.", "Check the two.")
    sheet.section("Water")
    temperature = surroundings.water_temperature(sheet, 10)
    density, g = surroundings.density(sheet, temperature), surroundings.gravity(sheet)
    viscosity = surroundings.dynamic_viscosity(sheet, temperature)
    boiling = surroundings.vapour_pressure(sheet, temperature) - surroundings.atmospheric_pressure(sheet)
    vapour = sheet.step("vapour_head", "h_v", "Pressure head at which the water boils", boiling / (density * g), "m")
    sheet.stop_if_refused()

    sheet.section("Hole and loss")
    velocity = sheet.step("velocity", "v", "Velocity", 4 * flow / (PI * bore**2), "m/s")
    needed = 2 * g * wanted / (count * velocity**2)
    needed = sheet.step(
        "coefficient_needed", "K_req", "Loss coefficient that each plate needs", needed, when=given(wanted)
    )
    needed = sheet.step(
        "hole_needed", "d_req", "Hole needed", bore * hole_ratio(needed, discharge), "mm", when=given(wanted),
        headline=True, decimals=2,
    )  # fmt: skip
    hole = sheet.step("hole", "d", "Hole", where(given(typed), typed, needed), "mm", decimals=2)
    ratio = sheet.step("diameter_ratio", "β", "Hole over bore", hole / bore)
    factor = sheet.step(
        "loss_coefficient", "K", "Loss coefficient of a plate", loss_coefficient(ratio, discharge), method="ISO 5167-2"
    )
    each = sheet.step("plate_loss", "h_p", "Loss in each plate", factor * velocity**2 / (2 * g), "m")
    loss = sheet.step("head_loss", "h_L", "Head loss", count * each, "m", headline=True)
    spacing = sheet.step("spacing", "s", "Minimum distance between plates", _SPACING * bore, "m", when=count > 1)
    reynolds = sheet.step("reynolds", "Re", "Reynolds number", density * velocity * bore / viscosity, decimals=0)
    sheet.warn(
        (ratio < 0.1) | (ratio > 0.75),
        "The hole is {ratio} of the bore. The formula is valid from 0.1 to 0.75.", ratio=ratio,
    )  # fmt: skip
    listed = sheet.step("listed_bore", "", "Bore", of_pipe(pipe, "bore", bore), "mm", when=given(pipe), hidden=True)
    sheet.warn(
        where(given(pipe), abs(bore - listed) > 0.02 * listed, False),
        "The typed bore of {bore} is used, but {pipe} has {listed}.", bore=bore, pipe=pipe, listed=listed,
    )  # fmt: skip
    sheet.warn(reynolds < 5000, "The Reynolds number is below 5000, so the discharge coefficient is uncertain.")
    sheet.note(
        "A plate causes no head loss when the water is at rest, so it does not lower the class of the pipe after it.",
        main=True,
    )

    checks = [*_check_hole(sheet, typed, needed), *_check_pressures(sheet, inlet, vapour)]
    sheet.adopt(
        "Orifice plate", "A hole of {hole} in a bore of {bore}, with a head loss "
        "of {loss}", hole=hole, bore=bore, loss=loss,
        when=count.equals(1), governing=checks[::-1],
    )  # fmt: skip
    sheet.adopt(
        "Orifice plate", "{count} plates with holes of {hole}, {spacing} apart, with a head loss "
        "of {loss}", count=count,
        hole=hole, spacing=spacing, loss=loss, when=count > 1, governing=checks[::-1],
    )  # fmt: skip
    curve = Series("Head loss", [share * flow for share in _CHART_SHARES], [share**2 * loss for share in _CHART_SHARES])
    duty = Mark(flow, loss, "Design flow", [(flow, "l/s"), (loss, "m")])
    sheet.draw(Chart("Loss against flow", ("Flow", "l/s"), ("Head loss", "m"), [curve], marks=[duty]), main=True)


def _check_hole(sheet: Sheet, typed: Variable, needed: Variable) -> list[Check]:
    sheet.section("Limits")
    least = sheet.input("min_hole", "d_min", "Minimum hole that does not block", "mm", default=3, at_least=0)
    wanted = sheet["head_to_burn"]
    is_compared = given(typed) & given(wanted)
    miss = sheet.step(
        "head_miss",
        "δ",
        "Difference between the loss and the head to remove, as a share",
        abs(sheet["head_loss"] / wanted - 1),
        "%",
        when=is_compared,
    )
    burns = sheet.check(
        "head_burnt", "The plates remove the surplus head", miss <= quantity(10, "%"), when=is_compared, on_request=True
    )
    sheet.advise(burns, "Drill a hole of {hole}.", hole=needed)
    blocking = sheet.check(
        "blocking", "Hole at least the minimum", sheet["hole"] >= least, cures=(sheet["plates"],),
        remedy="Share the head among more plates, or fit a valve.",
    )  # fmt: skip
    return [burns, blocking]


def _check_pressures(sheet: Sheet, inlet: Variable, vapour: Variable) -> list[Check]:
    """The last plate has the lowest pressure, and so governs."""
    each, ratio, discharge, known = (
        sheet["plate_loss"],
        sheet["diameter_ratio"],
        sheet["discharge_coefficient"],
        given(inlet),
    )
    fall = (1 - ratio**4) * sheet["velocity"] ** 2 / (2 * sheet["gravity"] * discharge**2 * ratio**4)
    fall = sheet.step("hole_drop", "Δh", "Fall of the pressure head into the jet", fall, "m")
    outlet = sheet.step(
        "outlet_pressure", "h_2", "Pressure head after the last plate", inlet - sheet["head_loss"], "m", when=known
    )
    jet = sheet.step("jet_pressure", "h_j", "Pressure head in the last jet", outlet + each - fall, "m", when=known)
    index = sheet.step("cavitation_index", "σ", "Cavitation index", (outlet - vapour) / each, when=known)
    limit = sheet.input(
        "cavitation_limit", "σ_lim", "Minimum cavitation index", default=2 * fall / each - 1, at_least=0,
        help="The maker's figure, based on the pressure after the plate. An index based on the pressure before the "
        "plate is higher by 1.",
    )  # fmt: skip
    staged, plates = "Share the head among more plates, or set them where the pressure is higher.", (sheet["plates"],)
    return [
        sheet.check(
            "head_available", "No vacuum after the plates", outlet >= quantity(0, "m"), needs=(inlet,), ratio=False,
            remedy="The plates remove more head than is available, so the flow will be less. Widen the hole.",
        ),
        sheet.check(
            "choking", "The water does not boil in the jet", jet >= vapour, needs=(inlet,), ratio=False, cures=plates,
            remedy=staged,
        ),
        sheet.check(
            "cavitation", "Cavitation index at least the minimum", index >= limit, needs=(inlet,), cures=plates,
            remedy=staged,
        ),
    ]  # fmt: skip
