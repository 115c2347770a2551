"""The plant's own circuit: the inlet and outlet of the pumps, which lie outside the supply and return lines."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import Calculation, Expr, Sheet, Variable, given, quantity, where
from calcbook.methods.heating.piezometric_diagram._heads import Plant

_SAME_DIFFERENTIAL = 0.05
"""Heads are often converted at 1000 kg/m³, which is up to this much denser than the network's water."""
_ROUNDING = quantity(0.5, "kPa")


@dataclass(frozen=True)
class Pumps:
    inlet: Variable
    outlet: Variable
    in_supply: Expr


def at_pumps(sheet: Sheet, network: Calculation, plant: Plant) -> Pumps:
    """Pumps in the return push through the boilers, and pumps in the supply draw through them."""
    sheet.section("The plant's own circuit")
    in_supply = network["pump_position"].equals("supply")
    loss = sheet.step("plant_loss_head", "h_pl", "Loss in the plant", network["plant_loss"] / plant.weight, "m")
    inlet = sheet.step(
        "pump_inlet_head", "H_in", "Head at the inlet of the pumps", where(in_supply, plant.back - loss, plant.back),
        "m", decimals=2,
    )  # fmt: skip
    outlet = sheet.step(
        "pump_outlet_head", "H_out", "Head at the outlet of the pumps",
        where(in_supply, plant.supply, plant.supply + loss), "m", decimals=2,
    )  # fmt: skip
    for key, symbol, description, head in (
        ("pump_inlet_pressure", "p_in", "Pressure at the inlet of the pumps", inlet),
        ("pump_outlet_pressure", "p_out", "Pressure at the outlet of the pumps", outlet),
        ("boiler_outlet_pressure", "p_b", "Pressure after the boilers", where(in_supply, inlet, plant.supply)),
    ):
        sheet.step(
            key, symbol, description, plant.weight * (head - plant.level), "bar(g)", decimals=2, headline=head is outlet
        )
    sheet.step("pump_pressure", "Δp_p", "Pressure rise of the pumps", plant.weight * (outlet - inlet), "kPa")
    _compare_with_network(sheet, network, plant)
    return Pumps(inlet, outlet, in_supply)


def _compare_with_network(sheet: Sheet, network: Calculation, plant: Plant) -> None:
    """A typed supply head states the pressure difference at the plant a second time."""
    drawn = sheet.step(
        "differential", "Δp_0", "Pressure difference at the plant", plant.weight * (plant.supply - plant.back), "kPa"
    )
    stated, is_stated = network["differential"], given(network["available_differential"])
    differs = abs(drawn - stated) > _ROUNDING
    sheet.check(
        "differential_sufficient", "Heads at the plant give what the network needs",
        drawn >= network["required_differential"], when=differs, cures=(plant.supply,),
        remedy="Raise the supply head, or enlarge the pipes to the critical consumer.",
    )  # fmt: skip
    agrees = sheet.check(
        "differential_agrees", "Heads at the plant agree with the network's sheet",
        abs(drawn / stated - 1) <= _SAME_DIFFERENTIAL, when=differs & is_stated, on_request=True, unit="%",
    )  # fmt: skip
    sheet.advise(
        agrees, "The heads give {drawn}, and the network has {stated} available. Correct one of the two values, or "
        "leave the supply head empty.", drawn=drawn, stated=stated,
    )  # fmt: skip
    sheet.warn(
        ~is_stated & (drawn > (1 + _SAME_DIFFERENTIAL) * stated),
        "The diagram is drawn for {drawn} at the plant, but the network's sheet sizes the pumps for {stated}. Type the "
        "greater figure there as the difference available.", drawn=drawn, stated=stated,
    )  # fmt: skip
