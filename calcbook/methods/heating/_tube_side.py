"""The choice of method in the tubes of a shell-and-tube exchanger, and their friction."""

from __future__ import annotations

from calcbook.core import Expr, Sheet, Variable, given, maximum, minimum, select, where
from calcbook.core.expressions import as_expr
from calcbook.messages import Message
from calcbook.methods._assumed import is_assumed
from calcbook.methods._friction import colebrook, swamee_jain
from calcbook.methods.heating._kern import (
    KERN_TURBULENT_FROM,
    LAMINAR_BELOW,
    LAMINAR_NUSSELT,
    Bundle,
    Rating,
    effectiveness,
)


def ask_method(sheet: Sheet) -> Variable:
    return sheet.choice(
        "tube_method", "Method in the tubes", ("gnielinski", "kern", "cautious"), default="gnielinski", variants=True,
        help="The cautious method takes the lower film coefficient and the higher friction of the other two methods.",
    )  # fmt: skip


def friction_factor(sheet: Sheet, bundle: Bundle, rating: Rating) -> Variable:
    roughness = sheet.input(
        "tube_roughness", "k", "Roughness of the tubes", "mm", optional=True, at_least=0, usual=(0, 0.5),
        help="The roughness of the tubes in service. If it is given, the friction follows Colebrook, whatever the "
        "method.",
    )  # fmt: skip
    sheet.require(
        ~given(roughness) | (roughness < 0.1 * bundle.bore), roughness, "The roughness is over a tenth of the bore.",
        "Check both figures and their units.",
    )  # fmt: skip
    method, reynolds, smooth = bundle.tube_method, rating.tube.reynolds, rating.smooth_friction
    turbulent, is_rough = reynolds >= LAMINAR_BELOW, given(roughness)
    kern = sheet.step(
        "kern_friction_factor", "f_K", "Friction factor of a commercial tube", 4 * (0.0035 + 0.264 / reynolds**0.42),
        when=turbulent & ~is_rough, method="Kern", decimals=5,
    )  # fmt: skip
    relative = roughness / bundle.bore
    rough = sheet.iterate(
        "rough_friction_factor", "f_C", "Friction factor of the rough tube",
        lambda factor: colebrook(reynolds, relative, factor), start=swamee_jain(reynolds, relative), passes=12,
        when=turbulent & is_rough, method="Colebrook", decimals=5,
    )  # fmt: skip
    by_method = select(method, {"cautious": maximum(kern, smooth), "kern": kern, "gnielinski": smooth})
    factor = where(turbulent, where(is_rough, rough, by_method), smooth)
    _say_which(sheet, method, roughness, reynolds)
    return sheet.step("tube_friction_factor", "f_t", "Friction factor in the tubes", factor, decimals=5)


def _say_which(sheet: Sheet, method: Variable, roughness: Variable, reynolds: Variable) -> None:
    turbulent, by_kern = reynolds >= LAMINAR_BELOW, sheet["tube_nusselt_number"].equals(sheet["kern_nusselt_number"])
    sheet.note("The film coefficient in the tubes follows Kern.", when=turbulent & by_kern, main=True)
    sheet.note("The film coefficient in the tubes follows Gnielinski.", when=turbulent & ~by_kern, main=True)
    sheet.note(
        "The loss in the tubes follows Colebrook, with a roughness of {roughness}.", roughness=roughness,
        when=turbulent & given(roughness), main=True,
    )  # fmt: skip
    unknown, smooth = turbulent & ~given(roughness), method.equals("gnielinski")
    sheet.note("The loss in the tubes follows Kern, for commercial tubes.", when=unknown & ~smooth, main=True)
    sheet.note(
        "The tubes are taken as smooth. Kern's method for commercial tubes gives a higher loss.", when=unknown & smooth,
        main=True,
    )  # fmt: skip
    sheet.note(
        "Formulas replace Kern's charts. The formulas were not compared with the original sources.",
        main=True,
    )
    sheet.note(
        "Below a Reynolds number of 10000, Kern's film coefficient is used only where it is lower than Gnielinski's.",
        when=turbulent & method.equals("kern") & (reynolds < KERN_TURBULENT_FROM),
    )


def _duty_with(sheet: Sheet, bundle: Bundle, rating: Rating, name: str, nusselt: Expr, when: Expr) -> Variable:
    """The duty if the Nusselt number in the tubes is no higher than `nusselt`."""
    film = rating.tube.coefficient
    lower_film = film * minimum(nusselt / sheet["tube_nusselt_number"], 1)
    added = bundle.outside / bundle.bore * (1 / lower_film - 1 / film)
    ntu = sheet["ntu"] / (1 + sheet["heat_transfer_coefficient"] * added)
    ntu = sheet.step(f"{name}_ntu", "", "Number of transfer units", ntu, when=when, hidden=True)
    duty = rating.duty * effectiveness(bundle, ntu, sheet["capacity_ratio"]) / sheet["effectiveness"]
    return sheet.step(f"{name}_duty", "", "Heat duty", duty, "kW", when=when, hidden=True)


def _falls_short(sheet: Sheet, rating: Rating, lower: Variable) -> Expr:
    """The duty passes its check, and the `lower` one would not."""
    required = sheet["required_duty"]
    return where(given(lower) & given(required), (rating.duty >= required) & (lower < required), False)


def mind_range(sheet: Sheet, bundle: Bundle, rating: Rating) -> None:
    """Outside the range of Gnielinski's formula, only the film of laminar flow is sure."""
    reynolds, prandtl = rating.tube.reynolds, sheet["tube_prandtl_number"]
    is_outside = (reynolds < 3000) | (reynolds > 5e6) | (prandtl < 0.5) | (prandtl > 2000)
    least = _duty_with(
        sheet, bundle, rating, "laminar", as_expr(LAMINAR_NUSSELT), is_outside & (reynolds >= LAMINAR_BELOW)
    )
    reason = Message(
        "The flow in the tubes is outside the range of Gnielinski's formula, so the duty may be much lower. Change "
        "the number of tubes or passes to give a Reynolds number of 3000 to 5000000, or use the maker's rating."
    )
    sheet.not_checked("duty_reached", "", when=_falls_short(sheet, rating, least), reason=reason)


def mind_kern(sheet: Sheet, bundle: Bundle, rating: Rating, length: Variable) -> None:
    """Gnielinski's film and a smooth tube err on the unsafe side, so they pass a design only if they are chosen."""
    applies = bundle.tube_method.equals("gnielinski") & (rating.tube.reynolds >= LAMINAR_BELOW)
    duty = _duty_with(sheet, bundle, rating, "kern", sheet["kern_nusselt_number"], applies)
    too_little = _falls_short(sheet, rating, duty)
    sheet.warn(
        too_little,
        "With Kern's film coefficient in the tubes, the duty is only {duty}, which fails the check. To design for "
        "this case, choose kern as the method in the tubes.", duty=duty,
    )  # fmt: skip
    more = (sheet["kern_friction_factor"] - sheet["tube_friction_factor"]) * bundle.passes * length / bundle.bore
    smooth, limit = sheet["tube_pressure_loss"], sheet["max_tube_pressure_loss"]
    loss = smooth + more * rating.tube.density * rating.tube.velocity**2 / 2
    loss = sheet.step(
        "kern_tube_loss", "", "Pressure loss in the tubes", loss,
        "kPa", when=applies & ~given(sheet["tube_roughness"]), hidden=True,
    )  # fmt: skip
    too_much = where(given(loss) & given(limit), (smooth <= limit) & (loss > limit), False)
    sheet.warn(
        too_much,
        "With Kern's commercial tubes, the loss is {loss}, which fails the check. Type the roughness, or choose kern "
        "as the method in the tubes.", loss=loss,
    )  # fmt: skip
    reason = Message(
        "The check passes with Gnielinski's method for smooth tubes, and fails with Kern's method. Choose a larger "
        "exchanger, or decide which “Method in the tubes” applies and type it."
    )
    for key, differs in (("duty_reached", too_little), ("tube_loss_limit", too_much)):
        sheet.not_checked(key, "", when=is_assumed(sheet, bundle.tube_method, when=differs), reason=reason)
