"""The checks on the pipes and the plant. In the plant's row, the inlet and outlet of the pumps count as well."""

from __future__ import annotations

from calcbook.core import Expr, Rows, Sheet, largest, maximum, minimum, where
from calcbook.methods.heating.piezometric_diagram._heads import Plant
from calcbook.methods.heating.piezometric_diagram._plant_circuit import Pumps


def check(sheet: Sheet, rows: Rows, plant: Plant, pumps: Pumps) -> None:
    at_plant = rows.number.equals(1)
    _boiling(rows, plant, pumps, at_plant)
    _static_head_needed(sheet, rows, plant)
    _ratings(sheet, rows, plant, pumps, at_plant)
    _air(rows, plant)
    sheet.note(
        "With no flow the pipes lose nothing, so the supply and return heads of the plant reach every node. That "
        "extreme is checked without the margin.",
        when=plant.flow_varies,
    )


def _boiling(rows: Rows, plant: Plant, pumps: Pumps, at_plant: Expr) -> None:
    at_inlet = at_plant & pumps.in_supply
    lowest = rows.step(
        "hot_pressure_head", "h_hot", "Lowest head of the hot water above ground",
        where(at_inlet, pumps.inlet - plant.level, rows["supply_pressure_head"]), "m", decimals=2,
    )  # fmt: skip
    needed = plant.boiling + plant.margin
    higher = "Raise the pressure at the plant, lower the supply temperature, or separate the high ground."
    running = rows.check(
        "boiling_running", "No boiling, pumps running", lowest >= needed, ratio=False, cures=plant.running_inputs,
        remedy=higher,
    )  # fmt: skip
    lacking = rows.step(
        "boiling_shortfall", "Δh", "Head that is missing", needed - lowest, "m", hidden=True, decimals=2
    )
    rows.advise(
        running, "The hot water lacks {head} where it leaves the boilers and enters the pumps. Raise the return "
        "pressure, or put the pumps in the return.", when=at_inlet, head=lacking,
    )  # fmt: skip
    stopped = rows.check(
        "boiling_stopped", "No boiling, pumps stopped",
        rows["static_pressure_head"] >= plant.stopped_boiling + plant.margin, ratio=False, cures=plant.stopped_inputs,
        remedy=higher,
    )  # fmt: skip
    rows.table.worked_row = stopped.worst_position


def _static_head_needed(sheet: Sheet, rows: Rows, plant: Plant) -> None:
    summit = sheet.step("elevation_max", "z_max", "Level of the highest node", largest(rows["elevation"]), "m")
    sheet.step(
        "static_head_needed", "H_st,req", "Static head that keeps every pipe full and liquid",
        summit + maximum(plant.stopped_boiling, 0) + plant.margin, "m", headline=True,
    )  # fmt: skip


def _ratings(sheet: Sheet, rows: Rows, plant: Plant, pumps: Pumps, at_plant: Expr) -> None:
    rating = sheet.input("pipe_rating", "PN", "Pressure rating of the pipes", "bar", default=16, above=0, usual=(4, 40))
    plant_rating = sheet.input(
        "plant_rating", "PN_pl", "Pressure rating of the plant", "bar", default=rating, above=0, usual=(4, 40),
        help="The lowest rating of the plant's boilers, exchangers, pumps and valves. If empty: the rating of the "
        "pipes.",
    )  # fmt: skip
    pipes = sheet.step("rated_head", "h_PN", "Rating as a head", rating / plant.weight, "m")
    boilers = sheet.step("plant_rated_head", "h_PN,pl", "Plant's rating as a head", plant_rating / plant.weight, "m")
    in_pipes, in_plant = maximum(rows["supply_pressure_head"], rows["return_pressure_head"]), pumps.outlet - plant.level
    at_outlet = rows.step(
        "outlet_governs", "", "The outlet of the pumps governs", at_plant & (boilers - in_plant < pipes - in_pipes),
        hidden=True,
    )  # fmt: skip
    highest = rows.step(
        "highest_pressure_head", "h_max", "Highest head above ground", where(at_outlet, in_plant, in_pipes), "m",
        decimals=2,
    )  # fmt: skip
    lower = "Lower the pressure, or choose a higher rating for the low ground."
    running = rows.check(
        "rating_running", "Pipes and plant within their rating, pumps running",
        highest <= where(at_outlet, boilers, pipes) - plant.margin, cures=(rating, *plant.running_inputs), remedy=lower,
    )  # fmt: skip
    needed = rows.step(
        "rating_needed", "PN_req", "Rating needed", plant.weight * (highest + plant.margin), "bar", hidden=True
    )
    rows.advise(
        running, "The pressure is highest at the outlet of the pumps, where the plant needs a rating above {rating}.",
        when=at_outlet, rating=needed,
    )  # fmt: skip
    rows.check(
        "rating_stopped", "Pipes and plant within their rating, pumps stopped",
        rows["static_pressure_head"] <= where(at_plant, minimum(boilers, pipes), pipes) - plant.margin,
        cures=(rating, *plant.stopped_inputs), remedy=lower,
    )  # fmt: skip
    rows.check(
        "rating_no_flow", "Pipes within their rating, no flow", plant.supply - rows["elevation"] <= pipes,
        when=plant.flow_varies, cures=(rating, *plant.running_inputs), remedy=lower,
    )  # fmt: skip


def _air(rows: Rows, plant: Plant) -> None:
    filled, least = "Raise the pressure at the plant, or separate the high ground.", maximum(plant.return_boiling, 0)
    rows.check(
        "no_air_running", "Return under pressure, pumps running", rows["return_pressure_head"] >= least + plant.margin,
        ratio=False, cures=plant.running_inputs, remedy=filled,
    )  # fmt: skip
    rows.check(
        "no_air_stopped", "Pipes under pressure, pumps stopped", rows["static_pressure_head"] >= plant.margin,
        ratio=False, cures=plant.stopped_inputs, remedy=filled,
    )  # fmt: skip
    rows.check(
        "no_air_no_flow", "Return under pressure, no flow", plant.back - rows["elevation"] >= least,
        when=plant.flow_varies, ratio=False, cures=plant.running_inputs, remedy=filled,
    )  # fmt: skip
