"""Kern's rating of a shell-and-tube exchanger at given mean temperatures: one pass of the iteration."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.catalogues.water import water_at
from calcbook.core import (
    Expr,
    Rows,
    Sheet,
    Variable,
    given,
    ln,
    maximum,
    minimum,
    quantity,
    select,
    sqrt,
    where,
    with_unit,
)
from calcbook.methods.heating._effectiveness import counterflow, one_shell

LAMINAR_BELOW = 2300
LAMINAR_NUSSELT = 3.66
KERN_TURBULENT_FROM = 10_000
_ALPHA = "W/(m2·K)"


@dataclass(frozen=True)
class Side:
    """A stream as it is typed. A property that is left empty is that of water."""

    flow: Variable
    inlet: Variable
    fouling: Variable
    properties: dict[str, Variable]


@dataclass(frozen=True)
class Bundle:
    outside: Variable
    bore: Variable
    passes: Variable
    wall_conductivity: Variable
    viscosity_correction: Variable
    equivalent_diameter: Variable
    shell_area: Variable
    tube_area: Variable
    surface: Variable
    tube_method: Variable


@dataclass(frozen=True)
class Film:
    density: Variable
    capacity: Variable
    rate: Variable
    velocity: Variable
    reynolds: Variable
    coefficient: Variable


@dataclass(frozen=True)
class Rating:
    shell: Film
    tube: Film
    smooth_friction: Variable
    duty: Variable
    shell_outlet: Variable
    tube_outlet: Variable


def rate(scope: Sheet | Rows, bundle: Bundle, shell: Side, tube: Side, shell_mean: Expr, tube_mean: Expr) -> Rating:
    _section(scope, "Film in the shell")
    outer = _shell_film(scope, bundle, shell, shell_mean)
    _section(scope, "Film in the tubes")
    inner, friction = _tube_film(scope, bundle, tube, tube_mean)

    _section(scope, "Duty and outlets")
    wall = bundle.outside * ln(bundle.outside / bundle.bore) / (2 * bundle.wall_conductivity)
    wall = scope.step("wall_resistance", "R_w", "Resistance of the tube wall", wall, "m2·K/kW")
    inside = bundle.outside / bundle.bore * (tube.fouling + 1 / inner.coefficient)
    coefficient = scope.step(
        "heat_transfer_coefficient", "U", "Overall heat transfer coefficient",
        1 / (1 / outer.coefficient + shell.fouling + wall + inside), _ALPHA, method="On the outside area",
    )  # fmt: skip
    least = scope.step("least_capacity_rate", "C_min", "Minimum capacity rate", minimum(outer.rate, inner.rate), "kW/K")
    ratio = scope.step("capacity_ratio", "C_r", "Ratio of capacity rates", least / maximum(outer.rate, inner.rate))
    ntu = scope.step("ntu", "NTU", "Number of transfer units", coefficient * bundle.surface / least)
    share = scope.step("effectiveness", "ε", "Effectiveness", effectiveness(bundle, ntu, ratio))
    main = isinstance(scope, Sheet)
    duty = scope.step("duty", "Q", "Heat duty", share * least * abs(tube.inlet - shell.inlet), "kW", headline=main)
    tubes_are_hot = tube.inlet > shell.inlet
    shell_out = where(tubes_are_hot, shell.inlet + duty / outer.rate, shell.inlet - duty / outer.rate)
    tube_out = where(tubes_are_hot, tube.inlet - duty / inner.rate, tube.inlet + duty / inner.rate)
    shell_outlet = scope.step("shell_outlet", "t_s2", "Shell outlet temperature", shell_out, "°C", headline=main)
    tube_outlet = scope.step("tube_outlet", "t_t2", "Tube outlet temperature", tube_out, "°C", headline=main)
    return Rating(outer, inner, friction, duty, shell_outlet, tube_outlet)


def effectiveness(bundle: Bundle, ntu: Expr, ratio: Expr) -> Expr:
    return where(bundle.passes.equals(1), counterflow(ntu, ratio), one_shell(ntu, ratio))


def _section(scope: Sheet | Rows, title: str) -> None:
    if isinstance(scope, Sheet):
        scope.section(title)


def _properties(scope: Sheet | Rows, side: Side, mean: Expr) -> list[Variable]:
    return [
        scope.step(
            f"{typed.key}_used", typed.symbol.replace(",0", ""), typed.description,
            where(given(typed), typed, water_at(mean, name)), typed.usual_unit.name,
        )
        for name, typed in side.properties.items()
    ]  # fmt: skip


def _shell_film(scope: Sheet | Rows, bundle: Bundle, side: Side, mean: Expr) -> Film:
    density, viscosity, capacity, conductivity = _properties(scope, side, mean)
    rate = scope.step("shell_capacity_rate", "C_s", "Capacity rate in the shell", side.flow * capacity, "kW/K")
    flux = scope.step(
        "shell_mass_flux", "G_s", "Mass flux across the tubes", side.flow / bundle.shell_area, "kg/(m2·s)"
    )
    velocity = scope.step("shell_velocity", "w_s", "Velocity across the tubes", flux / density, "m/s")
    diameter = bundle.equivalent_diameter
    reynolds = scope.step("shell_reynolds_number", "Re_s", "Reynolds number in the shell", flux * diameter / viscosity)
    prandtl = scope.step(
        "shell_prandtl_number", "Pr_s", "Prandtl number in the shell", viscosity * capacity / conductivity
    )
    kern = 0.36 * (conductivity / diameter) * reynolds**0.55 * prandtl ** (1 / 3) * bundle.viscosity_correction
    film = scope.step("shell_film_coefficient", "α_s", "Film coefficient in the shell", kern, _ALPHA, method="Kern")
    return Film(density, capacity, rate, velocity, reynolds, film)


def _tube_film(scope: Sheet | Rows, bundle: Bundle, side: Side, mean: Expr) -> tuple[Film, Variable]:
    density, viscosity, capacity, conductivity = _properties(scope, side, mean)
    rate = scope.step("tube_capacity_rate", "C_t", "Capacity rate in the tubes", side.flow * capacity, "kW/K")
    velocity = scope.step(
        "tube_velocity", "w_t", "Velocity in the tubes", side.flow / (density * bundle.tube_area), "m/s"
    )
    reynolds = scope.step(
        "tube_reynolds_number", "Re_t", "Reynolds number in the tubes", density * velocity * bundle.bore / viscosity
    )
    prandtl = scope.step(
        "tube_prandtl_number", "Pr_t", "Prandtl number in the tubes", viscosity * capacity / conductivity
    )
    laminar = reynolds < LAMINAR_BELOW
    smooth = where(laminar, 64 / reynolds, 1 / (0.79 * ln(reynolds) - 1.64) ** 2)
    f = scope.step(
        "smooth_friction_factor", "f_0", "Friction factor of a smooth tube", smooth, method="Petukhov", decimals=5
    )
    gnielinski = (f / 8) * (reynolds - 1000) * prandtl / (1 + 12.7 * sqrt(f / 8) * (prandtl ** (2 / 3) - 1))
    gnielinski = scope.step(
        "gnielinski_nusselt_number",
        "Nu_G",
        "Nusselt number, by Gnielinski",
        where(laminar, LAMINAR_NUSSELT, gnielinski),
    )
    water_film = 4200 * (1.35 + 0.02 * mean.in_unit("°C")) * velocity.in_unit("m/s") ** 0.8
    of_water = with_unit(water_film / bundle.bore.in_unit("mm") ** 0.2, _ALPHA) * bundle.bore / conductivity
    as_water = water_at(mean, "dynamic_viscosity")
    is_water = (abs(viscosity / as_water - 1) < 0.2) & (capacity > quantity(4000, "J/(kg·K)"))
    on_chart = scope.step(
        "on_water_chart", "", "The tubes carry water of up to 100 °C",
        is_water & (mean >= quantity(0, "°C")) & (mean <= quantity(100, "°C")),
    )  # fmt: skip
    kern = scope.step(
        "kern_nusselt_number", "Nu_K", "Nusselt number, by Kern",
        where(on_chart, of_water, 0.027 * reynolds**0.8 * prandtl ** (1 / 3)), when=~laminar,
        method="Eagle and Ferguson for water up to 100 °C, otherwise Sieder and Tate",
    )  # fmt: skip
    lower = where(laminar, gnielinski, minimum(gnielinski, kern))
    methods = {"cautious": lower, "kern": where(reynolds < KERN_TURBULENT_FROM, lower, kern), "gnielinski": gnielinski}
    nusselt = scope.step(
        "tube_nusselt_number", "Nu_t", "Nusselt number in the tubes", select(bundle.tube_method, methods)
    )
    film = scope.step(
        "tube_film_coefficient", "α_t", "Film coefficient in the tubes", nusselt * conductivity / bundle.bore, _ALPHA
    )
    return Film(density, capacity, rate, velocity, reynolds, film), f
