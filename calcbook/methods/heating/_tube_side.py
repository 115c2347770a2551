"""The choice of method in the tubes of a shell-and-tube exchanger, and their friction."""

from __future__ import annotations

from calcbook.core import Sheet, Variable, given, maximum, minimum, select, where
from calcbook.methods._friction import colebrook, swamee_jain
from calcbook.methods.heating._kern import KERN_TURBULENT_FROM, LAMINAR_BELOW, Bundle, Rating, effectiveness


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


def mind_kern(sheet: Sheet, bundle: Bundle, rating: Rating, length: Variable) -> None:
    """Gnielinski's film and a smooth tube err on the unsafe side, so a check that Kern's method would fail warns."""
    applies = bundle.tube_method.equals("gnielinski") & (rating.tube.reynolds >= LAMINAR_BELOW)
    film = rating.tube.coefficient
    lower_film = film * minimum(sheet["kern_nusselt_number"] / sheet["tube_nusselt_number"], 1)
    added = bundle.outside / bundle.bore * (1 / lower_film - 1 / film)
    ntu = sheet["ntu"] / (1 + sheet["heat_transfer_coefficient"] * added)
    ntu = sheet.step("kern_ntu", "", "Number of transfer units", ntu, when=applies, hidden=True)
    duty = rating.duty * effectiveness(bundle, ntu, sheet["capacity_ratio"]) / sheet["effectiveness"]
    duty = sheet.step("kern_duty", "", "Heat duty", duty, "kW", when=applies, hidden=True)
    required = sheet["required_duty"]
    sheet.warn(
        where(given(duty) & given(required), (rating.duty >= required) & (duty < required), False),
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
    sheet.warn(
        where(given(loss) & given(limit), (smooth <= limit) & (loss > limit), False),
        "With Kern's commercial tubes, the loss is {loss}, which fails the check. Type the roughness, or choose kern "
        "as the method in the tubes.", loss=loss,
    )  # fmt: skip
