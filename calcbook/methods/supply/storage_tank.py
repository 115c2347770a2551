"""The volume of a town's service tank."""

from __future__ import annotations

from calcbook.core import PI, Body, Sheet, Variable, calculation, given, quantity, sqrt, total, where
from calcbook.methods.supply import _scheme
from calcbook.methods.supply._chamber_drawings import draw_tank
from calcbook.methods.supply._mass_curve import mass_curve

_DAY = quantity(1, "day")
_HOURS = "duration [h],demand,supply\n6,0.4,1\n4,1.6,1\n7,1.1,1\n4,1.4,0\n3,0.7,1"


@calculation(
    "storage-tank",
    "Storage tank",
    sources=("grama",),
    limits=(
        "The volumes are useful volumes: dead water and freeboard must be added.",
        "The shares of the day are rules of thumb. The fire reserve must follow the local fire regulations.",
    ),
    body=Body(steps=("balancing_volume", "emergency_volume", "fire_volume", "required_volume")),
    specimens=(
        {"daily_demand": "4570 m3/day", "volume": "2500 m3", "water_depth": "5 m", "water_level": "800.5 m"},
        {"daily_demand": "900 m3/day", "hours": _HOURS, "fire_flow": "10 l/s"},
    ),
)
def storage_tank(sheet: Sheet) -> None:
    """The volume that a town's tank needs: to balance supply and demand over the peak day, to cover a failure of the
    supply, and to fight a fire."""
    sheet.depict(_scheme.tank)
    sheet.section("Demand and reserves")
    daily = sheet.input("daily_demand", "Q_d", "Demand on the peak day", "m3/day", above=0)
    emergency = sheet.input(
        "emergency_share", "k_e", "Emergency reserve as a share of the day", default=0.33, at_least=0, at_most=7,
        help="Usually 0.33 to 0.5.",
    )  # fmt: skip
    fire_flow = sheet.input("fire_flow", "Q_f", "Fire flow", "l/s", default=0, at_least=0)
    fire_time = sheet.input("fire_duration", "t_f", "Duration of a fire", "h", default=2, above=0, usual=(0.5, 10))
    sheet.section("Tank")
    built = sheet.input("volume", "V_b", "Useful volume adopted", "m3", optional=True, above=0)
    depth = sheet.input("water_depth", "h", "Useful depth", "m", optional=True, above=0, usual=(1.5, 12))
    top = sheet.input("water_level", "z_max", "Highest water level", "m", optional=True)
    cells = sheet.input("compartments", "n", "Number of compartments", default=2, at_least=1, whole=True)

    balancing = _balancing(sheet, daily)
    sheet.section("Volume")
    reserve = sheet.step("emergency_volume", "V_e", "Emergency reserve", emergency * daily * _DAY, "m3")
    fire = sheet.step("fire_volume", "V_f", "Fire reserve", fire_flow * fire_time, "m3")
    sheet.note("No fire flow is given, so the tank has no fire reserve.", when=fire_flow.equals(0), main=True)
    needed = sheet.step("required_volume", "V", "Volume needed", balancing + reserve + fire, "m3", headline=True)
    sheet.step("detention_time", "t_d", "Time that the volume lasts on the peak day", needed / daily, "h")
    area = where(given(built), built, needed) / (cells * depth)
    area = sheet.step("compartment_area", "A", "Plan area of a compartment", area, "m2", when=given(depth))
    sheet.step(
        "compartment_diameter", "D", "Diameter of a round compartment", sqrt(4 * area / PI), "m", when=given(depth)
    )
    sheet.warn(
        given(built) & (built > 7 * daily * _DAY),
        "The tank holds more than a week's demand, so the water may go stale. Check the demand and its unit.",
    )
    enough = sheet.check(
        "volume_enough", "Volume adopted at least the "
        "volume needed", built >= needed, when=given(built), on_request=True,
        cures=(built,), remedy="Build a larger tank.",
    )  # fmt: skip
    adopted = sheet.step("adopted_volume", "", "Useful volume", where(given(built), built, needed), "m3", hidden=True)
    for text, when in (
        ("{volume} in one compartment", cells.equals(1)),
        ("{volume} in {count} compartments", cells > 1),
    ):
        sheet.adopt("Storage tank", text, volume=adopted, count=cells, when=when, governing=(enough, needed))
    _levels(sheet, depth, top, adopted)
    sheet.stop_if_refused()
    draw_tank(sheet)


def _levels(sheet: Sheet, depth: Variable, top: Variable, volume: Variable) -> None:
    """The fire reserve lies at the bottom, and the emergency reserve on it."""
    fire, is_sized = sheet["fire_volume"], given(depth) & (volume > 0)
    sheet.step("fire_depth", "h_f", "Depth of the fire reserve", depth * fire / volume, "m", when=is_sized)
    reserves = depth * (fire + sheet["emergency_volume"]) / volume
    reserves = sheet.step("reserve_depth", "h_r", "Depth of both reserves", reserves, "m", when=is_sized)
    low = sheet.step("lowest_level", "z_min", "Lowest water level", top - depth, "m", when=is_sized & given(top))
    sheet.step("reserve_level", "z_r", "Lowest water level in normal service", low + reserves, "m", when=given(low))


def _balancing(sheet: Sheet, daily: Variable) -> Variable:
    sheet.section("Balancing")
    rows = sheet.table("hours", "Demand and supply through the day", least_rows=0)
    duration = rows.input("duration", "Δt", "Length of the period", "h", default=1, above=0)
    use = rows.input(
        "demand",
        "w_d",
        "Relative demand",
        at_least=0,
        help="The rates can be on any scale, such as factors or % per hour.",
    )
    feed = rows.input("supply", "w_s", "Relative supply", default=1, at_least=0, help="Type 0 while the supply is off.")
    if not len(rows):
        share = sheet.input(
            "balancing_share", "k_b", "Balancing volume as a share of the day", default=0.15, at_least=0, at_most=1,
            usual=(0.08, 0.5), help="Usually 0.08 to 0.15 with a steady supply. Not used with the table hours.",
        )  # fmt: skip
        return sheet.step("balancing_volume", "V_bal", "Balancing volume", share * daily * _DAY, "m3")

    whole_day = abs(total(duration) - _DAY) <= quantity(1, "min")
    sheet.require(whole_day, duration, "The periods do not add up to 24 hours.", "Cover one whole day.")
    flows = []
    for weight, key, symbol, description in ((feed, "inflow", "Q_in", "Inflow"), (use, "outflow", "Q_out", "Outflow")):
        sheet.require(total(weight) > 0, weight, "{key} is zero all day.", "Type its rates.", key=weight.key)
        weighted = rows.step(f"weighted_{key}", "", "Weight times duration", weight * duration, "h", hidden=True)
        mean = sheet.step(
            f"mean_{weight.key}", f"{weight.symbol},m", weight.description, total(weighted) / _DAY, hidden=True
        )
        flows.append(rows.step(key, symbol, description, daily * weight / mean, "m3/h"))
    swing = mass_curve(sheet, rows, duration, *flows, main=True)
    return sheet.step("balancing_volume", "V_bal", "Balancing volume", swing, "m3", method="Range of the mass curve")
