"""A main along a surveyed profile: by gravity, as a branch of another, or rising from a pump station."""

from __future__ import annotations

from collections.abc import Iterator

from calcbook.core import Body, Sheet, calculation
from calcbook.methods._layout import quote
from calcbook.methods.supply.pipeline import _branches, _figures, _rising, _scheme, _statics
from calcbook.methods.supply.pipeline._adopted import adopt
from calcbook.methods.supply.pipeline._economy import compare_with_economy
from calcbook.methods.supply.pipeline._fittings import count_fittings
from calcbook.methods.supply.pipeline._gravity import gravity_line
from calcbook.methods.supply.pipeline._handover import route_line
from calcbook.methods.supply.pipeline._inputs import ask
from calcbook.methods.supply.pipeline._names import NAMES
from calcbook.methods.supply.pipeline._profile import ask_pipes, refuse_misplaced
from calcbook.methods.supply.pipeline._source import mind_offtakes, mind_peak_hour
from calcbook.methods.supply.pipeline._specimens import SPECIMENS
from calcbook.methods.supply.pipeline.line import ASKED, DRAWN, SURVEYED


@calculation(
    "pipeline",
    "Pipeline",
    sources=("grama", "colebrook", "pipe-standards", "break-pressure-tank"),
    levels=("start_*head", "profile.head", "profile.head_out", "profile.static_head", "profile.rest_head",
            "profile.low_head", "lines.*"),
    body=Body(
        steps=("pipes.velocity", "pipes.hazen_williams_gradient", "pipes.darcy_gradient",
               "legs.hazen_williams_gradient", "legs.darcy_gradient", "profile.head_loss", "residual_head",
               "shut_off_level", "pipes.surge_pressure", "profile.design_pressure"),
        tables={
            "branches": ("point", "chainage", "flow"),
            "tanks": ("water_level", "flow", "volume", "area", "depth", "outlet_level", "open_flow", "overflow"),
            "pipes": ("length", "bore", "flow", "velocity", "gradient", "surge_pressure", "allowed_pressure"),
            "profile": ("chainage", "level", "pipe_name", "flow", "head", "pressure_head", "static_pressure",
                        "design_pressure", "rating"),
        },
    ),
    limits=(
        "The flows are controlled by the valves at the end, the tanks and the off-takes, so that the pipe runs full. "
        "Every off-take draws at once. For loops, or a second source, use a network.",
        "Velocity heads are left out, and so is the loss of a reducing valve that is fully open.",
        "The pipe runs straight between the points, so list every summit and low point.",
        "The surge is Joukowsky's rise at the design flow, added to the static pressure. The fall in pressure that "
        "follows it, and the test pressure, are not checked.",
        "A rising main must withstand the head of its pumps at no flow, and its grade line with Joukowsky's rise at "
        "the maximum flow. Where a transient simulates it, the surge is checked on that sheet.",
        "The capacity is the maximum flow that keeps the minimum pressure at the points, fills every tank and lets "
        "every valve keep its setting. The point that limits the capacity is found at the design flow.",
        "Economic velocities are taken as 0.5 to 1 m/s up to a bore of 350 mm, 0.8 to 1.5 m/s up to 650 mm, and 1 to "
        "2 m/s above.",
        "Air valves are placed at summits, after valve stations and at the given spacing. They are not sized here.",
        "The depth of a break-pressure tank follows Peruvian practice. No agreed rule for its volume was found. Its "
        "overflow is an upright pipe that spills, within half the freeboard, all that the reach above can carry.",
        "The rule for the overflow is calcbook's own estimate, and comes from no standard.",
    ),
    names=NAMES,
    specimens=SPECIMENS,
)  # fmt: skip
def pipeline(sheet: Sheet) -> Iterator[str]:
    """The grade line and the static line of a gravity main, a branch or a rising main along its surveyed profile, with
    off-takes, reducing valves and break-pressure tanks; its pipes, and where air valves and washouts belong."""
    sheet.depict(_scheme.line)
    line = ask(sheet)
    yield SURVEYED
    ask_pipes(line.profile)
    refuse_misplaced(line)
    sheet.stop_if_refused()
    yield ASKED
    mind_offtakes(sheet, line.flow)
    mind_peak_hour(sheet, line.flow, line.end_level)
    _statics.geometry(sheet, line)
    line = _branches.add_up_offtakes(sheet, line)
    _statics.reaches_and_stretches(line)
    sheet.stop_if_refused()
    if line.is_pumped:
        laid, legs = _rising.lay(sheet, line)
        yield DRAWN
        line = _rising.rising_main(sheet, line, laid, legs)
    else:
        line = _branches.gravity_flows(sheet, line)
        if line.parent:
            _branches.state_needs(sheet, line)
            yield DRAWN
            line = _branches.start_from_main(sheet, line, line.parent)
        laid = gravity_line(sheet, line)
    count_fittings(sheet, line.profile)
    _figures.choose_rows(line)
    quote(*(laid[key] for key in ("outside_diameter", "wall_thickness", "bore", "rating", "mass", "length")))
    quote(*(line.profile[key] for key in ("velocity", "gradient", "rating", "air_valves")))
    sheet.stop_if_refused()
    adopt(sheet, line, laid)
    sheet.hand_over(route_line(sheet, line, laid))
    compare_with_economy(sheet, line)
