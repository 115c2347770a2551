"""The sizes of the air valves of a main."""

from __future__ import annotations

from calcbook.core import Body, Sheet, calculation
from calcbook.methods._supply_specimens import BRANCH, LINKED_MAIN, VILLAGE_MAIN
from calcbook.methods.supply.air_valve import _duties, _results
from calcbook.methods.supply.air_valve import sites as _sites
from calcbook.methods.supply.pipeline.route import lines_of, simulations_of

_TABLES = ("valves", "line_valves")
_DECIDING = ("gravity_flow", "intake_needed", "filling_needed", "release_needed")
_COLUMNS = ("chainage", "slope", "air_demand", *_DECIDING[1:], "count", "size_to_buy")
_VALVES = """id,diameter [mm],slope [%],pressure [bar],flow [l/s],collapse_pressure [bar],size,release_orifice [mm]
    AV1,300,4,6,80,3,100,2
    AV2,200,1.5,2.5,40,5"""


@calculation(
    "air-valve",
    "Air valves",
    sources=("ivetic", "air-release", "troy-valve"),
    body=Body(
        steps=[f"{table}.{key}" for table in _TABLES for key in _DECIDING], tables=dict.fromkeys(_TABLES, _COLUMNS)
    ),
    limits=(
        "Each valve has a large orifice for filling and draining, and a small orifice that releases air under "
        "pressure. The maker's capacities govern.",
        "A burst draws the flow of the full pipe down its slope, by Hazen and Williams. On a route, that slope is the "
        "steepest of the adjoining slopes and of the mean falls to any point up to the next air valve.",
        "The slam when the last air leaves, and the surge when separated water columns meet, need a transient "
        "calculation.",
    ),
    specimens=(
        {"valves": _VALVES},
        {"pipeline": LINKED_MAIN, "walls": {"calculation": "pipe-wall", "pipeline": "pipeline"}, "size": 80},
        {"pipeline": {"calculation": "pipeline", **VILLAGE_MAIN},
         "sheets": {"Hamlet": {"calculation": "pipeline", **BRANCH, "branch_of": "pipeline"}}},
    ),
)  # fmt: skip
def air_valve(sheet: Sheet) -> None:
    """The orifices that each air valve needs to release air under pressure, to let air out as the main fills, and to
    let air in as the main drains or bursts; and the size to buy."""
    sheet.section("Main")
    line = sheet.optional_source(
        "pipeline",
        "Pipeline",
        ("pipeline",),
        help="The tab name of the pipeline. Its air valves, with the air valves of its branches, replace the table.",
    )
    _duties.ask_rules(sheet)
    if line:
        lines = lines_of(sheet, line)
        sites = _sites.sites_of(sheet, lines)
        sheet.hand_over({each.tab: [row for row, site in enumerate(sites) if site.line is each] for each in lines})
        rows = _sites.on_route(sheet, line, sites) if sites else None
    else:
        sheet.hand_over({})
        rows = _sites.typed(sheet)
    sheet.stop_if_refused()
    if rows is None:
        sheet.note("The route has no air valve.", main=True)
        return
    _duties.size_orifices(sheet, rows)
    _duties.choose_and_check(sheet, rows)
    sheet.stop_if_refused()
    _results.summarise(sheet, rows)
    if line and simulations_of(sheet, lines_of(sheet, line, whole=True)[0].tab):
        sheet.read_column(rows["orifice"])  # the transients simulate these, so another size needs another run
