"""The sheets that the bill gathers from."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import Calculation, Sheet, filled, has_rows
from calcbook.messages import Message
from calcbook.methods.supply.bill_of_quantities._chosen import Chosen, chosen_by_cost
from calcbook.methods.supply.pipeline.route import lines_of

_PIPED = ("pipeline", "network")
_KINDS = (*_PIPED, "pressure-reducing-valves", "anchor-block", "pump-station", "storage-tank", "turbine-sizing")


@dataclass(frozen=True)
class Sources:
    sheets: list[Calculation]
    chosen: Chosen

    def of(self, kind: str) -> list[Calculation]:
        return [source for source in self.sheets if source.kind.name == kind]


def ask_sources(sheet: Sheet) -> Sources:
    sheet.section("Sheets to gather from")
    named = (
        sheet.optional_source(
            "pipeline",
            "Pipeline",
            _PIPED,
            help="The tab name of a pipeline. Its branches are included. Or give a network.",
        ),
        sheet.optional_source("network", "Network", ("network",), help="The tab name of a network."),
        sheet.optional_source(
            "anchors", "Anchor blocks", ("anchor-block",), is_extra=True, help="The tab name of the anchor blocks."
        ),
    )
    sources = list(dict.fromkeys(source for source in named if source))
    rows = sheet.table("more_sheets", "More pipelines, networks, valves, anchor blocks, pumps and tanks", least_rows=0)
    sheet.mark_needed("pipeline", when=~filled("network") & ~has_rows("more_sheets"))
    tabs = rows.text("tab", "Sheet", help="The tab name of the calculation.")
    for row in range(len(rows)):
        source = sheet.source_at(tabs, _KINDS, row)
        if source in sources:
            fault = Message("“{tab}” is listed twice, and would be counted twice.", tab=source.tab)
            rows.refuse(tabs, fault, Message("Remove this row."), row=row)
        sources.append(source)
    if not any(source.kind.name in _PIPED for source in sources):
        remedy = Message("Type the tab name of a pipeline or of a network.")
        sheet.refuse(sheet["pipeline"], Message("The bill has no pipes to measure."), remedy)
    sheet.stop_if_refused()
    sheets = list(dict.fromkeys(each for source in sources for each in _with_its_route(sheet, source)))
    return Sources(sheets, chosen_by_cost(sheet, sheets))


def _with_its_route(sheet: Sheet, source: Calculation) -> list[Calculation]:
    """A pipeline brings its branches and its pump station."""
    if source.kind.name != "pipeline":
        return [source]
    lines, pumping = lines_of(sheet, source), source.model.pumping
    return [*lines, sheet.neighbour(pumping.station)] if pumping else lines
