"""The pressures at an ejector: flashing of its jet, and the building that shares the network's water."""

from __future__ import annotations

from calcbook.catalogues.water import water_at
from calcbook.core import Expr, Sheet, Variable, given, maximum, minimum, where
from calcbook.methods import _surroundings as surroundings
from calcbook.methods.heating import _hot_water as hot_water


def check_pressures(
    sheet: Sheet, supply: Variable, mixed: Variable, back: Variable, density: Variable, building_loss: Variable
) -> None:
    """The first three are temperatures."""
    sheet.section("Flashing and the building's pressure")
    running = sheet.input(
        "return_pressure", "p_r", "Return pressure at the ejector", "bar(g)", optional=True, above=-1, usual=(0, 16)
    )
    stopped = sheet.input(
        "static_pressure", "p_st", "Pressure with the pumps stopped", "bar(g)", optional=True, above=-1, usual=(0, 16)
    )
    height = sheet.input("building_height", "h_b", "Height of the heating system", "m", optional=True, at_least=0)
    rating = sheet.input(
        "radiator_rating", "p_rad", "Pressure rating of the radiators", "bar(g)", default=6, above=0, usual=(2.5, 25),
        limit=True,
    )  # fmt: skip
    margin = sheet.input("margin", "M", "Margin on every head", "m", default=5, at_least=0, usual=(0, 20))
    air, g = surroundings.atmospheric_pressure(sheet), surroundings.gravity(sheet)
    known = given(running)
    steam = sheet.step(
        "return_boiling_pressure", "p_sat,r", "Boiling pressure of the return",
        water_at(back, "vapour_pressure") - air, "bar(g)", when=known,
    )  # fmt: skip
    hot_water.require_liquid(sheet, running, steam, back)
    flashes = sheet.step(
        "flashing_pressure", "p_sat,s", "Pressure at which the jet flashes",
        water_at(supply, "vapour_pressure") - air, "bar(g)", when=known,
    )  # fmt: skip
    sheet.check(
        "no_flashing", "The jet does not flash", running > flashes, needs=(running,), ratio=False, cures=(running,),
        remedy="Use a mixing pump or an exchanger.",
    )  # fmt: skip
    sheet.warn(
        where(known & given(stopped), stopped < flashes, False),
        "When the pumps stop, the supply boils at the ejector unless it has cooled first. It needs {pressure}.",
        pressure=flashes,
    )
    inlet = sheet.step(
        "inlet_pressure", "p_in", "Pressure at the building's inlet", running + building_loss, "bar(g)", when=known
    )
    top = sheet.step(
        "top_pressure", "p_t", "Pressure that keeps the building's supply liquid",
        maximum(water_at(mixed, "vapour_pressure") - air, 0), "bar(g)", when=given(height),
    )  # fmt: skip
    weight, any_known, both_known = density * g, known | given(stopped), known & given(stopped)

    def governing(of_both: Expr, while_running: Expr) -> Expr:
        return where(known, where(given(stopped), of_both, while_running), stopped)

    # One of the two pressures is enough to fail a check, but not to pass it.
    separate = "Connect the building through a heat exchanger."
    full = sheet.check(
        "building_full", "Building stays full",
        governing(minimum(running, stopped), running) >= weight * (height + margin) + top,
        when=any_known & given(height), on_request=True, cures=(running, stopped), remedy=separate,
    )  # fmt: skip
    sheet.not_checked(full.key, full.description, needs=(running, stopped, height), when=~(both_known & given(height)))
    borne = sheet.check(
        "radiator_pressure", "Radiators within their rating",
        governing(maximum(inlet, stopped), inlet) <= rating - weight * margin, when=any_known,
        cures=(rating, running, stopped), remedy=separate,
    )  # fmt: skip
    sheet.not_checked(borne.key, borne.description, needs=(running, stopped), when=~both_known)
