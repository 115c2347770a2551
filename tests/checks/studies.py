import math

from tests.checks import Turn, Worsening

AREA = math.pi * 0.1**2
PIPE = {
    "calculation": "pipe-flow", "length": 800, "diameter": 0.2, "flow": 0.045, "friction_law": "fixed",
    "fixed_friction_factor": 0.02, "gravity": 9.81,
}  # fmt: skip


def cases(flow, subject=PIPE, key="subject.flow"):
    overrides = [{"case": "Peak", "input": key, "value": flow, "unit": "m3/s"}]
    return {"subject": subject, "cases": "id\nUsual\nPeak", "overrides": overrides}


def on_a_source(flow):
    line = {"calculation": "pipe-flow", "length": 10, "diameter": 1.0, "roughness": 1e-4, "flow": "other.flow"}
    return cases(flow, line, "other.flow") | {"sheets": {"other": PIPE}}


def sized(highest, flow=0.045):
    pipe = PIPE | {"flow": flow}
    return {"subject": pipe, "input": "diameter", "lowest": 0.05, "highest": highest, "resolution": 0.0005}


TURNS = [
    Turn("scenarios", "velocity_limit", cases, 2 * AREA, "below", "2 m/s in a bore of 200 mm"),
    Turn(
        "scenarios", "head_available", lambda flow: cases(flow, PIPE | {"available_head": 10}),
        AREA * math.sqrt(2 * 9.81 * 10 / 80), "below", "Darcy–Weisbach with λL/D = 80 and 10 m of head",
    ),
    Turn("scenarios", "sources_pass", on_a_source, 2 * AREA, "below", "2 m/s in the bore of the other sheet"),
    Turn("sizing", "found", sized, math.sqrt(4 * 0.045 / (2 * math.pi)), "above", "The bore that gives 2 m/s"),
]  # fmt: skip

WORSENINGS = [
    Worsening(
        "scenarios", "more flow in one case",
        lambda random, severity: cases(random.uniform(0.03, 0.05) + 0.05 * severity), ("velocity_limit",),
    ),
]  # fmt: skip
