"""The least or greatest value of any input that passes."""

from __future__ import annotations

from calcbook.core import Body, Sheet, calculation
from calcbook.methods.studies._comparison import CHART_CHOICES
from calcbook.methods.studies._names import unknown_checks, unknown_inputs
from calcbook.methods.studies._specimen import BLADDER, PIPE
from calcbook.methods.studies._trials import design_loads
from calcbook.methods.studies._watching import typed_sheet_of
from calcbook.methods.studies._workers import Runner
from calcbook.methods.studies.sizing import _findings as findings
from calcbook.methods.studies.sizing._adopted import Sized, adopt, vessels_to_buy
from calcbook.methods.studies.sizing._bladders import ChargingSweep, ask_bladder, state_precharge
from calcbook.methods.studies.sizing._problem import ask_problem, ask_range, chosen_checks, refuse_if_never_judged
from calcbook.methods.studies.sizing._search import Search, is_wide
from calcbook.methods.studies.sizing._sweep import Sweep


@calculation(
    "sizing",
    "Sizing",
    limits=(
        "One input is varied, with all other inputs as typed. Only the precharge of a bladder vessel can follow its "
        "shell.",
        "A narrow range that passes, or that fails, can be missed between two points of the scan. If the margin "
        "changes irregularly, scan more points.",
        "The value that is found just passes, with no reserve. It is not put into the subject: type the size that "
        "you choose there.",
    ),
    names={"input": unknown_inputs, "checks": unknown_checks},
    specimens=(
        {"subject": PIPE, "input": "subject.fittings.Valve.loss_coefficient", "goal": "greatest", "lowest": 0,
         "highest": 100, "resolution": 10, "checks": "head_available", "scan_points": 3},
        {"subject": BLADDER, "input": "subject.air_vessels.N.volume", "lowest": "4 m3", "highest": "6 m3",
         "resolution": "2 m3", "scan_points": 3, "precharge": "found", "charts": "none"},
    ),
    body=Body(
        steps=(
            "quantity", "checks_judged", "value", "precharge_head", "present_value", "governing_check", "governing_case"
        )
    ),
)  # fmt: skip
def sizing(sheet: Sheet) -> None:
    """Finds the minimum or maximum value of one input for which chosen checks pass in every load case, such as the
    smallest air vessel or the shortest closure. It scans the range before it refines, and charts the margin."""
    goal = sheet.choice("goal", "Value to find", ("least", "greatest"), default="least")
    study, sources, address, target = ask_problem(sheet, typed_sheet_of(sheet, goal))
    unit, step, ends = ask_range(sheet, target)
    listed = sheet.text(
        "checks",
        "Checks that must pass",
        optional=True,
        help="The keys of the checks, with ; between them. If empty, all checks must pass.",
    )
    points = sheet.input("scan_points", "n", "Points of the scan", default=9, at_least=3, at_most=200, whole=True)
    charts = sheet.choice("charts", "Charts of the subject to show", CHART_CHOICES, default="main")
    chosen = chosen_checks(sheet, listed, study)
    bladder = ask_bladder(sheet, target, study.subjects)
    with Runner(sheet, study.subjects, sources.found) as runner:
        problem = (runner, study.cases, target.links, address.place(), unit, step, chosen)
        sweep = ChargingSweep(*problem, bladder=bladder) if bladder and bladder.finds_precharge else Sweep(*problem)
        search = Search(sweep.trial, sweep.nearness, upward=sheet.read_text(goal) == "least")
        best = search.run(*ends, round(sheet.read(points)), geometric=is_wide(*ends))
    refuse_if_never_judged(sheet, sweep, address, listed)

    sheet.section("Result")
    governing = findings.state_result(sheet, sweep, search, target)
    if bladder and best is not None:
        state_precharge(sheet, sweep, bladder, best)
    findings.warn_of_doubts(sheet, sweep, search)
    findings.draw_margins(sheet, sweep, target, best, governing)
    findings.tabulate_trials(sheet, sweep, target, governing)
    spoiled = (
        [] if best is None else findings.show_solution(sheet, sweep, study, sources, best, sheet.read_text(charts))
    )
    adopt(sheet, sweep, study, target, best, spoils=bool(spoiled))
    if best is not None:
        vessels = {} if spoiled or study.passes_as_typed else vessels_to_buy(sheet, target)
        sheet.hand_over(Sized(design_loads(study.cases, sweep.tried[best]), vessels))
