"""The pressures that a simulation finds along a pipeline, for its walls and its anchors."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import Calculation, Expr, Rows, Sheet, Variable, maximum, where
from calcbook.core.entries import text_of
from calcbook.messages import Message
from calcbook.methods.supply.pipeline.route import SurgeLoads, lines_of, simulations_of

_KINDS = ("transient", "scenarios", "sizing", "load-rejection")
_SAME_PRESSURE = 1000.0  # Pa


@dataclass(frozen=True)
class Envelope:
    rows: Rows
    """One for each segment of the pipeline: `point`, `highest`, `vacuum`, and `force` if there are straight runs."""
    replaces: Expr | None
    """Where this holds, the simulation stands in place of the pipeline's own estimate of the surge."""

    def surge(self, estimate: Expr, highest: Expr, static: Expr) -> Expr:
        return maximum(estimate if self.replaces is None else where(self.replaces, 0, estimate), highest - static, 0)


def ask_envelope(sheet: Sheet, line: Calculation | None, surge: Variable) -> Envelope | None:
    """Without a named simulation, the worst of all that the workbook has for this route."""
    if line is None:
        return None
    named = sheet.optional_source(
        "simulation", "Simulation of the surge", _KINDS,
        help="Used only with a pipeline. Type the tab name of a transient or a load rejection, or of its load cases "
        "or their sizing. That result replaces the pipeline's estimate. If empty, the worst of the estimate and all "
        "simulations of this route is used.",
    )  # fmt: skip
    every = [sheet.neighbour(tab) for tab in _all_simulations(sheet, line)]
    used, worst = [named] if named else every, SurgeLoads.over(_loads(sheet, each) for each in every)
    if not used:
        return None
    loads = _loads(sheet, named) if named else worst
    segments = [(line.tab, row) for row in range(line.tables["profile"].size - 1)]
    if loads is None or not all(segment in loads.highest for segment in segments):
        reason = Message("“{tab}” gives no pressures along this pipeline.", tab=used[0].tab)
        sheet.not_checked("simulated_surge", "Pressure with the simulated surge", reason=reason)
        return None
    _say_what_is_taken(sheet, line, used, loads, is_named=named is not None)
    if named and worst and _is_milder(loads, worst, segments):
        sheet.warn(
            None, "The pressures are taken from “{tab}”. Another simulation of this route, as it is typed, finds "
            "higher or lower pressures. Build what “{tab}” assumes.", tab=named.tab,
        )  # fmt: skip
    rows = sheet.result_table("envelope", "Simulated pressures", len(segments), hidden=True)
    rows.step("point", "", "Number of the point", rows.number, hidden=True)
    rows.solved("highest", "p_sim", "Maximum simulated pressure", [loads.highest[at] for at in segments], "bar(g)")
    rows.solved("vacuum", "p_vac", "Simulated vacuum", [max(-loads.lowest[at], 0) for at in segments], "bar")
    if loads.forces:
        rows.solved("force", "F_d", "Design force", [loads.forces.get(at) for at in segments], "kN")
    return Envelope(rows, surge.equals(line["design_surge"]) if named and sheet.is_default(surge) else None)


def greatest_simulated(sheet: Sheet, line: Calculation) -> float:
    """In Pa, anywhere on the line; 0 if nothing simulates it."""
    loads = SurgeLoads.over(_loads(sheet, sheet.neighbour(tab)) for tab in _all_simulations(sheet, line))
    return max((each for (tab, _), each in loads.highest.items() if tab == line.tab), default=0.0) if loads else 0.0


def _all_simulations(sheet: Sheet, line: Calculation) -> list[str]:
    """Load cases that judge this sheet too give it each case's own pressures."""
    transients = simulations_of(sheet, lines_of(sheet, line, whole=True)[0].tab)
    transients += sheet.tabs_naming(line.tab, "load-rejection", "penstock")
    return [*transients, *load_cases_of(sheet, transients)]


def load_cases_of(sheet: Sheet, transients: list[str]) -> list[str]:
    """The tabs of their load cases, but for those that rest on the simulated pressures themselves."""
    studies = []
    for typed in sheet.project.sheets:
        if typed.kind == "scenarios" and "subject" in typed.rows:
            others = typed.tables["other_subjects"].columns.get("tab") if "other_subjects" in typed.tables else None
            entries = [typed.rows["subject"].entry, *(others.entries if others else ())]
            subjects = {each.tab for entry in entries if (each := sheet.project.sheet(text_of(entry.value)))}
            if subjects & set(transients) and not any(_uses_envelopes(sheet, tab) for tab in subjects):
                studies.append(typed.tab)
    return studies


def _uses_envelopes(sheet: Sheet, tab: str) -> bool:
    return any(tab in sheet.tabs_of(kind) for kind in ("pipe-wall", "anchor-block", "bill-of-quantities"))


def _loads(sheet: Sheet, source: Calculation) -> SurgeLoads | None:
    model = sheet.model_of(source)
    return model if isinstance(model, SurgeLoads) else getattr(model, "loads", None)


def _is_milder(loads: SurgeLoads, other: SurgeLoads, segments: list[tuple[str, int]]) -> bool:
    return any(
        other.highest[at] > loads.highest[at] + _SAME_PRESSURE
        or other.lowest[at] < min(loads.lowest[at], 0) - _SAME_PRESSURE
        for at in segments
    )


def _say_what_is_taken(
    sheet: Sheet, line: Calculation, used: list[Calculation], loads: SurgeLoads, *, is_named: bool
) -> None:
    tabs = ", ".join(each.tab for each in used)
    sheet.note("The pressures are at least the pressures simulated on “{tabs}”.", tabs=tabs, main=True)
    is_penstock = any(each.kind.name == "load-rejection" for each in used)
    if not loads.is_whole and (is_named or is_penstock or lines_of(sheet, line, whole=True)[0].model.pumping):
        reason = Message("The simulation on “{tabs}” is unfinished, invalid or leaves out an event.", tabs=tabs)
        sheet.not_checked("simulated_surge", "Pressure with the simulated surge", reason=reason)
