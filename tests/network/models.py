"""An EPANET file run by EPANET alone, and the same file through a workbook."""

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import epanet

from calcbook.core.described import described_project
from calcbook.core.document import results_document
from calcbook.core.run import Run
from calcbook.messages import Language
from calcbook.methods.pipes.network.imported import imported_project
from calcbook.workbook.reading import project_from_bytes
from calcbook.workbook.writing import form_workbook

FOOT, GALLON, DAY = 0.3048, 3.785411784e-3, 86400
FLOW_UNITS = {
    "CFS": FOOT**3, "GPM": GALLON / 60, "MGD": 1e6 * GALLON / DAY, "IMGD": 4546.09 / DAY, "AFD": 1233.48184 / DAY,
    "LPS": 1e-3, "LPM": 1e-3 / 60, "MLD": 1e3 / DAY, "CMH": 1 / 3600, "CMD": 1 / DAY, "CMS": 1.0,
}  # fmt: skip


@dataclass(frozen=True)
class State:
    heads: dict
    flows: dict


def by_epanet(text, hours=0, accuracy=1e-5):
    """The state in SI at each time. It uses nothing of calcbook."""
    _, project = epanet.EN_createproject()

    def call(name, *arguments):
        code, *results = getattr(epanet, f"EN_{name}")(project, *arguments)
        assert code < 100, f"EPANET error {code} in {name}"
        return results[0] if results else None

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.inp").write_text(text, encoding="ascii")
        try:
            call("open", str(Path(folder, "model.inp")), str(Path(folder, "model.rpt")), "")
            unit = call("getflowunits")
            flow, length = list(FLOW_UNITS.values())[unit], FOOT if unit < 5 else 1.0
            nodes = [call("getnodeid", index + 1) for index in range(call("getcount", 0))]
            links = [call("getlinkid", index + 1) for index in range(call("getcount", 2))]
            call("setoption", 0, 500)
            call("setoption", 1, accuracy)
            call("settimeparam", 0, hours * 3600)
            call("openH")
            call("initH", 0)
            states = {}
            while not states or call("nextH"):
                time = call("runH")
                states[time] = State(
                    {name: head * length for name, head in zip(nodes, call("getnodevalues", 10), strict=True)},
                    {name: value * flow for name, value in zip(links, call("getlinkvalues", 8), strict=True)},
                )
            call("closeH")
            return states
        finally:
            epanet.EN_close(project)
            epanet.EN_deleteproject(project)


def imported(data, *, through_workbook=False, **period):
    """The results of an imported file. It is followed in time only if there is a `period`, by a sheet named Day."""
    project = imported_project(data if isinstance(data, bytes) else data.encode(), "model.inp")
    project.sheets = [sheet for sheet in project.sheets if sheet.kind == "network"]
    if period:
        project.sheets += described_project(
            {"Day": {"calculation": "tank-levels", "network": "Network", "after_period": "ends", **period}}
        ).sheets
    if through_workbook:
        project = project_from_bytes(form_workbook(project, Language("en")), "model.xlsx")
    return results_document(Run(project).results())["calculations"]


def state_of(network):
    tables = network["tables"]
    links = [*tables["pipes"], *tables["pumps"], *tables["valves"]]
    return State({row["id"]: row["head"] for row in tables["nodes"]}, {row["id"]: row["flow"] for row in links})


def unproved(network):
    """The residual checks that fail."""
    proofs = ("continuity", "pipe_balance", "pump_balance", "valve_balance")
    return [check["key"] for check in network["checks"] if check["key"] in proofs and not check["passed"]]


def town(units="LPS", law="H-W", valve="TCV 40", more=""):
    """The model town.inp in these units. `more` goes on in its section of options."""
    is_us = list(FLOW_UNITS).index(units) < 5
    length = FOOT if is_us else 1.0
    sizes = {
        "Q": 1000 * FLOW_UNITS[units], "L": length, "V": length**3,
        "D": 25.4 if is_us else 1.0, "P": 0.70344 if is_us else 1.0,
    }  # fmt: skip
    text = Path(__file__).with_name("town.inp").read_text(encoding="ascii") + f"Units {units}\nHeadloss {law}\n{more}\n"
    text = text.replace("{VALVE}", valve).replace("{R}", {"H-W": "110", "D-W": "0.5", "C-M": "0.012"}[law])
    return re.sub(r"\{(\w) ([\d.]+)\}", lambda found: f"{float(found[2]) / sizes[found[1]]:.9g}", text)
