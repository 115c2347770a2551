"""What the turbine kinds share: the rated point, the inertia and the runaway estimates."""

from __future__ import annotations

from calcbook.core import Expr, Rows, Sheet, Variable, given, maximum, quantity, select, where
from calcbook.messages import Message

_LOST_IN_MOUNTAINS = quantity(3, "m")  # of barometric head, at about 2900 m
_ANOTHER_DATUM = quantity(200, "m")
TYPE_NAMES = {
    "pelton": Message("Pelton turbine"),
    "francis": Message("Francis turbine"),
    "deriaz": Message("Deriaz turbine"),
    "kaplan": Message("Kaplan turbine"),
    "bulb": Message("Bulb turbine"),
}


def rated_head(scope: Sheet | Rows, default: Expr | None = None) -> Variable:
    return scope.input("rated_head", "H_0", "Rated net head", "m", default=default, above=0, usual=(2, 2000))


def rated_flow(scope: Sheet | Rows, default: Expr | None = None) -> Variable:
    return scope.input(
        "rated_flow", "Q_0", "Rated flow of the unit", "m3/s", default=default, above=0, usual=(0.01, 1000)
    )


def altitude(sheet: Sheet, tailwater: Variable) -> Variable:
    height = sheet.input(
        "altitude", "z_a", "Altitude above sea level", "m", default=maximum(tailwater, 0),
        optional=True, at_least=-430, at_most=6000,
        help="The altitude of the tailwater. If empty, the tailwater level is used. Type the altitude if the levels "
        "have a local datum.",
    )  # fmt: skip
    sheet.warn(
        where(given(height) & given(tailwater), height < tailwater - _ANOTHER_DATUM, False),
        "The altitude is far below the level of the tailwater. If the levels are measured from sea level, leave the "
        "altitude empty.",
    )
    return height


def mind_missing_altitude(sheet: Sheet, height: Variable, spare: Expr, when: Expr) -> None:
    """`spare` is the head by which the runner passes at sea level. A tailwater at zero or below is a local datum."""
    is_known = where(given(height), height > 0, False) if sheet.is_default(height) else given(height)
    sheet.not_checked(
        "site_altitude", "Setting at the altitude of the site", needs=(height,),
        when=when & ~is_known & (spare >= 0) & (spare < _LOST_IN_MOUNTAINS),
        reason=Message("The setting is for sea level. It is about 1.1 m lower for each 1000 m of altitude."),
    )  # fmt: skip


def note_assumed_altitude(sheet: Sheet, height: Variable, when: Expr) -> None:
    if height.defaulted:
        sheet.note(
            "The levels are taken to be measured from sea level, so the altitude "
            "is {altitude}.", when=when & given(height),
            altitude=height, main=True,
        )  # fmt: skip


def specific_speed(speed: Expr, power: Expr, head: Expr) -> Expr:
    return speed.in_unit("rpm") * power.in_unit("kW") ** 0.5 / head.in_unit("m") ** 1.25


def inertia_convention(scope: Sheet | Rows, default: str | None) -> Variable:
    return scope.choice(
        "inertia_convention", "Is the inertia given as I or as GD²?", ("I", "GD2"), default=default,
        help="I, also written J or WR², is mass times radius squared. GD², with the diameter, is four times I.",
    )  # fmt: skip


def true_inertia(figure: Variable, convention: Variable) -> Expr:
    return select(convention, {"I": figure, "GD2": figure / 4})


def mechanical_time(sheet: Sheet, inertia: Expr, speed: Expr, power: Expr) -> Variable:
    time = sheet.step("mechanical_time", "T_m", "Mechanical starting time", inertia * speed**2 / power, "s")
    sheet.warn(
        (time.in_unit("s") < 2) | (time.in_unit("s") > 16),
        "The mechanical starting time is {time}, where 4 to 12 s is usual. Check whether the inertia is I or GD², "
        "and its unit.",
        time=time,
    )
    return time


def ramos_runaway_flow(specific: Expr) -> Expr:
    """Ramos and Almeida: the flow at runaway over the rated flow, at the rated head."""
    return 0.3 + 0.0024 * specific


def ramos_runaway_speed(specific: Expr) -> Expr:
    return 1.6 + 0.002 * specific


def bureau_runaway_speed(specific: Expr) -> Expr:
    """The Bureau of Reclamation's formula takes the specific speed in metric horsepower."""
    return 0.63 * (1.166 * specific) ** 0.2


# A Pelton runner is designed for about 0.47 of the jet's speed, and runs away at about 0.85 of it.
PELTON_RUNAWAY = 1.8
