"""Air valves."""

from __future__ import annotations

import math
from dataclasses import dataclass

from calcbook.messages import Message
from calcbook.solvers.network.model import Network
from calcbook.solvers.transient.device_states import Look, State, Volume, of_pocket
from calcbook.solvers.transient.devices.device import Device
from calcbook.solvers.transient.draft import Draft, part
from calcbook.solvers.transient.errors import TransientError
from calcbook.solvers.transient.records import AIR_VALVE, Record

_AIR_CONSTANT = 287.0  # J/(kg·K)


@dataclass(frozen=True)
class AirValve(Device):
    """The areas are effective: discharge coefficient times orifice area.

    A three-stage valve changes to its `small_area` once the gauge head in the pocket passes `switch_head`.
    """

    id: str
    node: str
    intake_area: float
    outlet_area: float
    air_temperature: float = 20.0
    small_area: float = 0.0
    switch_head: float = math.inf

    def install(self, draft: Draft) -> None:
        node = draft.named[self.node]
        if node.head < node.elevation - 1e-3:
            raise TransientError(
                Message("Air valve {valve} would draw air in steady flow: its node is under vacuum.", valve=self.id),
                Message("Correct the steady state, or end the network at this point with a reservoir."),
                "air_valves",
                self.id,
            )
        speed = math.sqrt(_AIR_CONSTANT * (self.air_temperature + 273.15))
        branch = draft.branch(AIR_VALVE, node, draft.datum, offset=min(node.elevation, node.head), nudge=-1e-7)
        branch.fields |= part(
            "air",
            pressure_ratio=1.0,
            intake=self.intake_area * speed,
            outlet=self.outlet_area * speed,
            large_outlet=self.outlet_area * speed,
            small_outlet=self.small_area * speed,
            switch_ratio=1 + self.switch_head / draft.case.fluid.atmospheric_head,
            atmosphere=draft.case.fluid.atmospheric_head,
        )
        draft.watch("air_valve", self.id, branch, air_volume="air.volume", pressure_ratio="air.pressure_ratio")
        draft.watch("air_valve", self.id, branch, closing_flow="air.closing_flow")
        if self.switch_head < math.inf:
            draft.watch("air_valve", self.id, branch, switch_time="air.switch_time")
        draft.wait_for("air_valve", self.id, branch, _state)

    def steep_fronts(self, network: Network) -> set[str]:
        return {self.node}


def _state(branch: Record, pocket: Volume, look: Look) -> State:
    return of_pocket(pocket.add(look.time, branch["air"]["volume"]), look.span, look.harmless_flow)
