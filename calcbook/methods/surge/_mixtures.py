"""The liquid in a conduit, with any solids or free air that it carries."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import Expr, Sheet, Variable, given, select, sqrt
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._walls import korteweg


@dataclass(frozen=True)
class Liquid:
    density: Variable
    modulus: Variable
    free_speed: Variable
    air_softening: Variable | None
    is_clean: bool

    def wave_speed(self, distensibility: Expr) -> Expr:
        wall = self.modulus * distensibility
        return korteweg(self.free_speed, wall if self.air_softening is None else wall + self.air_softening)


def liquid(sheet: Sheet) -> Liquid:
    sheet.section("Liquid")
    temperature = surroundings.water_temperature(sheet)
    modulus, density = surroundings.bulk_modulus(sheet, temperature), surroundings.density(sheet, temperature)
    solids = sheet.input(
        "solids_fraction", "C_s", "Suspended solids, by volume", "%", optional=True, at_least=0, below=60,
        usual=(0, 20), help="Type 0 where there is only a deposit.",
    )  # fmt: skip
    air = sheet.input(
        "air_fraction", "α", "Free air, by volume", "%", optional=True, at_least=0, below=50, usual=(0, 10)
    )
    # A typed 0 means none, and then needs no pressure.
    has_air = sheet.holds(given(air) if sheet.is_filled("air_pressure") else given(air) & (air > 0))
    sheet.mark_used("air_pressure", "air_measured_at", "atmospheric_pressure", "air_exponent", when=given(air))
    sheet.mark_used(
        "solids_density", "solids_modulus", "solids_motion", "deposit_fraction", "deposit_packing", when=given(solids)
    )
    has_solids, softening = sheet.holds(given(solids)), None
    if has_solids:
        modulus, density = _with_solids(sheet, solids, modulus, density)
    if has_air:
        density, softening = _with_air(sheet, air, modulus, density)
    free = sheet.step("free_wave_speed", "a_0", "Wave speed between rigid walls", sqrt(modulus / density), "m/s")
    return Liquid(density, modulus, free, softening, not (has_solids or has_air))


def _with_solids(sheet: Sheet, share: Variable, modulus: Variable, density: Variable) -> tuple[Variable, Variable]:
    heavy = sheet.input(
        "solids_density", "ρ_s", "Density of the grains", "kg/m3", default=2500, above=0, usual=(1000, 8000)
    )
    stiff = sheet.input("solids_modulus", "K_s", "Bulk modulus of the grains", "GPa", default=40, above=0)
    motion = sheet.choice(
        "solids_motion", "How the grains move", ("with-liquid", "slipping"), default="with-liquid", variants=True,
        help="The true value lies between the two options. with-liquid gives the greater surge.",
    )  # fmt: skip
    deposit = sheet.input(
        "deposit_fraction", "d", "Share of the section under a deposit", "%", default=0, at_least=0, below=90
    )
    packing = sheet.input(
        "deposit_packing", "C_d", "Grains in the deposit, by volume", "%", default=60, above=0, at_most=100
    )
    grains = sheet.step(
        "grain_fraction", "C", "Grains in the whole section", share * (1 - deposit) + packing * deposit, "%"
    )
    mixed = 1 / ((1 - grains) / modulus + grains / stiff)
    flowing = {
        "with-liquid": (1 - share) * density + share * heavy,
        "slipping": 1 / ((1 - share) / density + share / heavy),
    }
    return (
        sheet.step("mixture_modulus", "K_m", "Bulk modulus of the mixture", mixed, "GPa", method="Záruba"),
        sheet.step(
            "mixture_density",
            "ρ_m",
            "Effective density of the mixture",
            select(motion, flowing) / (1 - deposit),
            "kg/m3",
        ),
    )


def _with_air(sheet: Sheet, quoted: Variable, modulus: Variable, density: Variable) -> tuple[Variable, Variable]:
    pressure = sheet.input("air_pressure", "p", "Absolute pressure in the pipe", "bar(a)", above=0, usual=(0.1, 200))
    basis = sheet.choice(
        "air_measured_at", "Pressure at which the air is quoted", ("pipe", "atmosphere"), default="pipe"
    )
    atmosphere = surroundings.atmospheric_pressure(sheet)
    exponent = sheet.input("air_exponent", "n", "Polytropic exponent", default=1.2, at_least=1, at_most=1.4)
    scaled = select(basis, {"pipe": quoted, "atmosphere": quoted * atmosphere / pressure})
    share = sheet.step("air_in_pipe", "α_p", "Free air at the pressure in the pipe", scaled, "%")
    sheet.require(share < 0.5, pressure, "At this pressure the air fills half the pipe or more.", "Check its unit.")
    sheet.warn(share > 0, "Air lowers the wave speed only while it is there. Do not rely on air in a design.")
    return (
        sheet.step("aerated_density", "ρ_a", "Density with the air", density * (1 - share), "kg/m3"),
        sheet.step(
            "air_softening",
            "s_a",
            "Yielding of the air over that of the liquid",
            share * modulus / (exponent * pressure),
        ),
    )
