"""A surveyed penstock: a pipeline sheet that runs from the upper water to the units."""

from __future__ import annotations

from calcbook.core import Calculation, Sheet
from calcbook.messages import Message
from calcbook.methods.supply.pipeline.route import RouteLine, tabs_of_route

SPECIMEN = {
    "calculation": "pipeline", "flow": "1.2 m3/s", "source_level": "720 m", "lowest_source_level": "719 m",
    "end_level": "600 m", "roughness": "0.1 mm", "max_velocity": "4 m/s", "surge_allowance": "4 bar",
    "profile": """id,chainage [m],level [m],pipe
        Forebay,0,716,steel 813x8
        Knee,150,690,steel 711x8
        Station,400,599""",
}  # fmt: skip


def ask_penstock(sheet: Sheet, help: str) -> Calculation | None:
    line = sheet.optional_source("penstock", "Surveyed penstock", ("pipeline",), help=help)
    if line is not None and not _is_one_column(sheet, line.model):
        fault = Message(
            "“{tab}” has a pump, a branch, an off-take, a reducing valve or a tank, so it is not a plain penstock.",
            tab=line.tab,
        )
        remedy = Message(
            "Type the tab name of a pipeline that runs from the nearest free surface to the units, and feeds only "
            "these units."
        )
        sheet.refuse(sheet["penstock"], fault, remedy)
    sheet.stop_if_refused()
    return line


def _is_one_column(sheet: Sheet, route: RouteLine) -> bool:
    is_broken = any(
        point.offtake or point.tank_level is not None or point.outlet_head is not None for point in route.points
    )
    return not (is_broken or route.parent or route.pumping or len(tabs_of_route(sheet, route.tab)) > 1)
