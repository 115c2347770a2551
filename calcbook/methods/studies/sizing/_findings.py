"""What a search has found: the value, the doubts about it, and the margin along the range."""

from __future__ import annotations

import numpy as np

from calcbook.core import Chart, Limit, Mark, Series, Sheet, Zone, given
from calcbook.core.expressions import Wording
from calcbook.core.figures import Figure
from calcbook.core.phrases import Phrase
from calcbook.messages import Message
from calcbook.methods.studies._addresses import Target
from calcbook.methods.studies._comparison import Comparison, difference_name, first_of_each, unit_name, verdict_word
from calcbook.methods.studies._describing import checks_described, input_named
from calcbook.methods.studies._overlay import case_line
from calcbook.methods.studies._trials import Study, Verdict
from calcbook.methods.studies._watching import Sources
from calcbook.methods.studies.sizing._bladders import ChargingSweep
from calcbook.methods.studies.sizing._search import Search
from calcbook.methods.studies.sizing._sweep import Sweep

_MARGIN_CHARTS = 4
_MOST_LINES = 5
_LOGARITHMIC_FROM = 50


def state_result(sheet: Sheet, sweep: Sweep, search: Search, target: Target) -> Verdict:
    """Gives the check that governs: the one that fails just short of the answer, or else the one nearest its limit."""
    name, best, bracket = unit_name(sweep.unit), search.best(), search.bracket()
    nearest = max(sweep.tried, key=sweep.nearness)
    decisive = bracket[0] if bracket and sweep.is_judged(bracket[0]) else nearest if best is None else best
    case, verdict = sweep.worst(decisive)
    decimals = len(f"{sweep.step:.12f}".rstrip("0").partition(".")[2]) if name == sweep.unit.name else None
    quantity = Phrase.of(input_named(target), target.variable.description)
    sheet.solved("quantity", "", "Quantity that is sized", quantity, headline=True)
    judged = {each.key: each.description for at in sweep.tried for _, each in sweep.verdicts(at) if not each.numerical}
    sheet.solved("checks_judged", "", "Checks that must pass", checks_described(judged.items()))
    found = sheet.solved(
        "value",
        "x",
        "Value that just passes",
        None if best is None else sweep.value(best),
        name,
        headline=True,
        decimals=decimals,
    )
    present = {float(target.variable.at_row(row)) for row in target.typed_rows}
    sheet.solved(
        "present_value", "x_0", "Value on its sheet now", present.pop() if len(present) == 1 else None, name,
        headline=True,
    )  # fmt: skip
    sheet.solved(
        "nearest_value", "x_n", "Value that comes nearest", sweep.value(nearest) if best is None else None, name,
        decimals=decimals,
    )  # fmt: skip
    sheet.solved("governing_check", "", "Governing check", Wording(verdict.description))
    sheet.solved("governing_case", "", "Governing case", case.name if len(sweep.cases) > 1 else "")
    sheet.check(
        "found", "A value in the range passes", given(found), numerical=True,
        remedy="Widen the range, or change something else in the design.",
    )  # fmt: skip
    if best is None:
        sheet.warn(
            None, "Nothing from {low} to {high} passes. The nearest is {nearest}, where this fails: {check}.",
            low=_figure(sweep, min(sweep.tried)), high=_figure(sweep, max(sweep.tried)),
            nearest=_figure(sweep, nearest), check=verdict.statement(),
        )  # fmt: skip
    return verdict


def warn_of_doubts(sheet: Sheet, sweep: Sweep, search: Search) -> None:
    order, best = search.in_order(), search.best()
    if best == order[0]:
        sheet.warn(
            None,
            "The end of the range, {value}, passes already. The true limit may lie beyond it.",
            value=_figure(sweep, order[0]),
        )
    if best is not None and (later := [each for each in order[order.index(best) :] if search.faults[each]]):
        sheet.warn(
            None,
            "A value further from the limit is not always safe: {value} does not pass. Choose the size from the chart "
            "of the margin.",
            value=_figure(sweep, later[0]),
        )
    if unjudged := [each for each in order if not sweep.is_judged(each)]:
        problems = sweep.problems(unjudged[0])
        why = problems[0].fault if problems else Message("A check that must pass is not made there.")
        sheet.warn(
            None, "{count} of the values tried cannot be judged, and count as failing. The first is {value}: {why}",
            count=len(unjudged), value=_figure(sweep, unjudged[0]), why=why,
        )  # fmt: skip


def _figure(sweep: Sweep, multiple: int) -> Figure:
    return Figure(sweep.value(multiple), sweep.unit, exact=True)


def _margin_unit(verdict: Verdict) -> str:
    return "" if verdict.unit is None else difference_name(verdict.unit)


def draw_margins(sheet: Sheet, sweep: Sweep, target: Target, best: int | None, governing: Verdict) -> None:
    """For the governing check, and any other that fails somewhere."""
    failing = [
        verdict for multiple in sorted(sweep.tried) for _, verdict in sweep.verdicts(multiple) if not verdict.passed
    ]
    checks = first_of_each([{(each.tab, each.key): each} for each in (governing, *failing) if each.margin is not None])
    x = np.array([sweep.value(multiple) for multiple in sorted(sweep.tried)])
    for key, verdict in list(checks.items())[:_MARGIN_CHARTS]:
        margins = np.array([sweep.margins(key, case) for case in range(len(sweep.cases))])
        worst_first = np.argsort(np.fmin.reduce(margins, axis=1), kind="stable")
        series = [case_line(sweep.cases[row], row, x, margins[row]) for row in sorted(worst_first[:_MOST_LINES])]
        least = np.fmin.reduce(margins)
        series.append(Series("Values tried", x, least, "points", "grey"))
        marks, unit = [], unit_name(sweep.unit)
        if best is not None:
            at = sorted(sweep.tried).index(best)
            marks.append(Mark(float(x[at]), float(least[at]), "Value found", [(float(x[at]), unit)]))
        limits = [Limit("Limit", 0.0)]
        if x[0] <= (present := sheet["present_value"]).stored <= x[-1]:
            limits.append(Limit("Value on its sheet now", present, "x", "grey"))
        title = Message("Margin: {check}", check=Message(verdict.description))
        along = (target.variable.description, unit)
        is_steep = x[0] > 0 and x[-1] > _LOGARITHMIC_FROM * x[0]
        chart = Chart(
            title, along, ("Margin", _margin_unit(verdict)), series, log_x=is_steep, marks=marks, limits=limits,
            zones=[Zone("The check fails", x, low=least, high=0.0)],
        )  # fmt: skip
        sheet.draw(chart, main=key == next(iter(checks)))


def tabulate_trials(sheet: Sheet, sweep: Sweep, target: Target, governing: Verdict) -> None:
    order = sorted(sweep.tried)
    rows = sheet.result_table("trials", "Values tried", len(order))
    rows.solved("value", "x", target.variable.description, [sweep.value(each) for each in order], unit_name(sweep.unit))
    if isinstance(sweep, ChargingSweep):
        rows.solved("precharge", "h_p", "Precharge", [sweep.precharges[each] for each in order], "m")
    margins = np.fmin.reduce([sweep.margins((governing.tab, governing.key), case) for case in range(len(sweep.cases))])
    rows.solved("margin", "m", "Smallest margin of the governing check", margins, _margin_unit(governing))
    words = [
        verdict_word(not sweep.faults(each), is_whole=not sweep.unmade(each))
        if sweep.is_judged(each)
        else Wording("not judged")
        for each in order
    ]
    rows.solved("verdict", "", "Verdict", words)
    failed = [[(one.key, one.description) for _, one in sweep.verdicts(each) if not one.passed] for each in order]
    rows.solved("failed_checks", "", "Checks that fail", [checks_described(checks) for checks in failed])


def show_solution(sheet: Sheet, sweep: Sweep, study: Study, sources: Sources, best: int, charts: str) -> list[Verdict]:
    """Gives the checks that were not chosen, and fail."""
    sheet.section("With the value found")
    comparison = Comparison(sheet, study.subjects, study.cases, sweep.tried[best])
    comparison.state_sizes_to_buy()
    comparison.list_unmade()
    comparison.tabulate_results("Main results with the value found")
    comparison.overlay(charts, in_body=False)
    comparison.repeat_warnings(sources.found.values(), is_trial=True)
    failing = (
        {key: each for key, each in outcome.verdicts.items() if not each.passed} for outcome in sweep.tried[best]
    )
    elsewhere = {(each.tab, each.key): each for _, each in comparison.new_failures(sources.found.values())}
    spoiled = list(first_of_each([*failing, elsewhere]).values())
    for verdict in spoiled:
        sheet.warn(
            None,
            "With the value found, a check that was not chosen fails: {check}.",
            check=verdict.statement(),
        )
    return spoiled
