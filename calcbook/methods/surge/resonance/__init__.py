"""Natural frequencies and forced oscillation of a network."""

from __future__ import annotations

from calcbook.core import Body, Check, Sheet, calculation
from calcbook.core.figures import figure
from calcbook.core.phrases import Listing
from calcbook.messages import Message
from calcbook.methods.pipes.network.names import ELEMENT, NODE
from calcbook.methods.pipes.network.specimens import LINE, TOWN

_NAMED = 4
_FORCING = """id,element,frequency [Hz],period [s],angular_frequency [rad/s],head [m],flow [l/s],opening [%]
    Flutter,V,0.3,,,,,2
    Waves,Source,,9,,0.5,,
    Draw-off,Valve,,,2.5,,3,"""


@calculation(
    "resonance",
    "Resonance",
    sources=("ivetic", "chaudhry"),
    limits=(
        "Small oscillations about the steady state, with no cavitation. Larger oscillations need a transient "
        "calculation.",
        "Natural frequencies leave out friction. A pump, valve or emitter counts as shut if it has more resistance "
        "than the pipes beside it, and otherwise as open.",
        "The response has steady friction only, which damps high frequencies too little.",
        "Each disturbance is one sine wave. List its harmonics as separate disturbances.",
        "Demands are fixed flows, regulating valves do not move, and check valves stay as they are.",
    ),
    names={"response_node": NODE, "air_vessels.node": NODE, "surge_tanks.node": NODE, "forcing.element": ELEMENT},
    specimens=(
        {"network": {"calculation": "network", **LINE}, "modes": 2, "forcing": _FORCING, "response_node": "Valve"},
        {"network": {"calculation": "network", **LINE}},
        {"network": {"calculation": "network", **TOWN}, "modes": 1,
         "forcing": "id,element,frequency [Hz],head [m]\nShaft,Pump,4,1",
         "air_vessels": "node,air_volume [m3]\nA,0.5", "surge_tanks": "node,area [m2]\nC,2"},
    ),
    body=Body(
        steps=("modes.frequency", "screening.nearest_frequency", "screening.separation"),
        tables={
            "modes": ("frequency", "period", "peak_pipe"),
            "screening": ("frequency", "nearest_frequency", "separation"),
            "together": ("head_amplitude", "pressure_min", "pressure_max", "rating"),
        },
    ),
)  # fmt: skip
def resonance(sheet: Sheet) -> None:
    """The natural frequencies and mode shapes of a network, how far each periodic disturbance is from them, and the
    swings of head and flow that it causes, by transfer matrices."""
    # The solver loads scipy.
    from calcbook.methods.surge.resonance import _forced, _inputs, _natural

    study = _inputs.ask(sheet)
    modes = _natural.natural_frequencies(sheet, study)
    _natural.screen(sheet, study, modes)
    _forced.respond_to_forcing(sheet, study, modes)
    _adopt(sheet)


def _adopt(sheet: Sheet) -> None:
    tables = sheet.calculation.tables
    if "screening" not in tables:
        natural = tables["modes"]["frequency"]
        lowest = [Message("{name}", name=figure(natural, row)) for row in range(min(len(natural.stored), _NAMED))]
        text = "To be kept clear of the natural frequencies, of which the lowest are {frequencies}"
        sheet.adopt("Periodic disturbances", text, frequencies=Listing(lowest))
        return
    rows = tables["screening"]
    named = [
        Message("{name} at {frequency}", name=rows.row_name(row), frequency=figure(rows["frequency"], row))
        for row in range(rows.size)
    ]
    sheet.adopt("Periodic disturbances", "{names}", governing=sheet.calculation.all_of(Check), names=Listing(named))
