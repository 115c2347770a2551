"""The tunnel and tank that the surge-tank kinds share."""

from __future__ import annotations

from calcbook.core import PI, Expr, Rows, Sheet, Variable, given, sqrt, where


def tunnel_size(sheet: Sheet) -> tuple[Variable, Variable, Variable]:
    """Length, bore and area."""
    length = sheet.input("tunnel_length", "L", "Length of the tunnel", "m", above=0, usual=(20, 60000))
    diameter = sheet.input("tunnel_diameter", "D", "Bore of the tunnel", "m", optional=True, above=0, usual=(0.2, 20))
    area = sheet.input(
        "tunnel_area", "A_t", "Area of the tunnel", "m2", default=PI * diameter**2 / 4, above=0, usual=(0.03, 320),
        help="Give this or the bore. For several sections, divide the whole length by the sum of length/area of all "
        "sections.",
    )  # fmt: skip
    sheet.warn(
        given(diameter) & (abs(area - PI * diameter**2 / 4) > 0.01 * area),
        "The area of the tunnel does not match its bore. The area is used.",
    )
    return length, diameter, area


def tank_area(sheet: Sheet, help: str = "") -> Variable:
    diameter = sheet.input("tank_diameter", "D_s", "Bore of the tank", "m", optional=True, above=0, usual=(0.3, 80))
    area = sheet.input(
        "tank_area", "A_s", "Plan area of the tank", "m2", default=PI * diameter**2 / 4, above=0, usual=(0.07, 5000),
        help=help,
    )  # fmt: skip
    sheet.warn(
        given(diameter) & (abs(area - PI * diameter**2 / 4) > 0.01 * area),
        "The area of the tank does not match its bore. The area is used.",
    )
    return area


def tunnel_loss(sheet: Sheet, length: Expr, area: Expr, flow: Expr, g: Expr) -> tuple[Variable, Expr]:
    """The loss at `flow`, typed or from the roughness of a round tunnel; and that roughness as a loss coefficient."""
    strickler = sheet.input(
        "strickler", "k_s", "Strickler's coefficient, in m^(1/3)/s", optional=True, above=0, usual=(20, 120),
        help="Used if the loss is empty. Concrete: 85 to 95 for a rejection or stability, 70 to 75 for acceptance.",
    )  # fmt: skip
    darcy = sheet.input(
        "friction_factor", "λ", "Friction factor", optional=True, at_least=0, usual=(0, 0.15),
        help="Darcy's friction factor. Give it instead of Strickler's coefficient.",
    )  # fmt: skip
    local = sheet.input("loss_coefficient", "Σξ", "Sum of the local loss coefficients", optional=True, at_least=0)
    bore = sqrt(4 * area / PI)
    by_strickler = 2 * g.in_unit("m/s2") * length.in_unit("m") / (strickler**2 * (bore.in_unit("m") / 4) ** (4 / 3))
    friction = where(given(strickler), by_strickler, darcy * length / bore)
    coefficient = where(given(local), friction + local, friction)
    estimate = coefficient * (flow / area) ** 2 / (2 * g)
    loss = sheet.input(
        "head_loss", "h_f", "Loss in the tunnel at that flow", "m", default=estimate, at_least=0, usual=(0, 150),
        help="Give this, or the roughness. The lowest realistic loss is the worst case, except on acceptance of load.",
    )  # fmt: skip
    sheet.warn(given(strickler) & given(darcy), "Strickler's coefficient is used, and the friction factor is not.")
    rough = given(strickler) | given(darcy)
    sheet.warn(
        where(rough, abs(loss - estimate) > 0.01 * loss, given(local)),
        "The loss typed for the tunnel is used, and its roughness and local losses are not.",
    )
    return loss, where(rough, coefficient, 0)


def orifice_resistance(area: Expr, coefficient: Expr, g: Expr) -> Expr:
    """Loses this times the square of the flow."""
    return 1 / (2 * g * (coefficient * area) ** 2)


def discharge_coefficient(
    scope: Sheet | Rows, key: str, symbol: str, description: str, default: Expr | float
) -> Variable:
    return scope.input(
        key, symbol, description, default=default, above=0, usual=(0.3, 1.2),
        help="The usual 0.7 is an assumption: 0.6 to 0.95 depending on the shape. From a loss coefficient ξ, the "
        "value is 1/√ξ.",
    )  # fmt: skip
