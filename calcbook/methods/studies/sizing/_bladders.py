"""The precharge that goes with each shell of a bladder vessel that is tried.

More gas protects better, so the best precharge is the highest at which every case keeps its reserve of water. While
water remains, the surge depends only on the charge of gas, shell · (precharge + atmosphere). So each run tells which
shell a charge needs, whatever shell it was made with, and a few runs find the precharge.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from calcbook.core import Calculation, Sheet, Variable
from calcbook.core.project import SI, Entry, Link
from calcbook.messages import Message
from calcbook.methods.studies._addresses import Target
from calcbook.methods.studies._changes import Override
from calcbook.methods.studies._trials import Outcome
from calcbook.methods.studies.sizing._sweep import Sweep

_STEP = 0.5  # m
_MOST_TRIES = 8
_WATER = ("vessel_precharge", "vessel_volume", "vessel_reserve")


@dataclass(frozen=True)
class Bladder:
    """The vessels whose shell is sized."""

    surge: Calculation
    rows: list[int]
    finds_precharge: bool


def ask_bladder(sheet: Sheet, target: Target, subjects: Sequence[Calculation]) -> Bladder | None:
    choice = sheet.choice(
        "precharge", "Precharge of a bladder vessel", ("kept", "found"), default="kept",
        help="Used only if the input is the volume of a bladder vessel. found: each shell is tried with the highest "
        "precharge at which every case keeps its reserve of water.",
    )  # fmt: skip
    is_found, column, rows = sheet.read_text(choice) == "found", target.variable, target.typed_rows
    surge = next((each for each in subjects if each.tab == column.tab and each.kind.name == "transient"), None)
    if surge and rows and column is surge.tables["air_vessels"]["volume"] and _has_precharge(surge, rows):
        if not is_found:
            sheet.note(
                "The precharge is kept as it is typed. To size it too, set “Precharge of a bladder vessel”.", main=True
            )
        return Bladder(surge, rows, is_found)
    choice.idle = True
    if is_found:
        _refuse(sheet, choice)
    return None


def _has_precharge(surge: Calculation, rows: list[int]) -> bool:
    return all(surge.tables["air_vessels"]["precharge"].at_row(row) >= 0 for row in rows)


def _refuse(sheet: Sheet, choice: Variable) -> None:
    sheet.refuse(
        choice, Message("A precharge is found only while the shell of a bladder vessel is sized."),
        Message("Vary the volume of a vessel that has a precharge, or empty this cell."),
    )  # fmt: skip
    sheet.stop_if_refused()


@dataclass
class ChargingSweep(Sweep):
    bladder: Bladder = field(kw_only=True)
    precharges: dict[int, float] = field(default_factory=dict)
    """Of each shell that was tried."""
    _charges: dict[float, float] = field(default_factory=dict)
    """By the shell that they need."""

    def outcomes_of(self, multiples: Sequence[int]) -> list[list[Outcome]]:
        return [self._best_charged(multiple) for multiple in multiples]

    def _best_charged(self, multiple: int) -> list[Outcome]:
        """Each precharge that is tried lies above the highest that held water, and below the lowest that did not."""
        surge, rows, shell = self.bladder.surge, self.bladder.rows, self.value(multiple)
        atmosphere = float(surge["atmospheric_head"].stored)
        steady = min(float(surge.tables["air_vessels"]["steady_pressure"].at_row(row)) for row in rows)
        holds, fails = -1, max(math.ceil(steady / _STEP), 1)
        tried: dict[int, list[Outcome]] = {}
        has_learnt = True
        while fails - holds > 1 and len(tried) < _MOST_TRIES:
            steps = (
                math.floor((self._charge_for(shell) / shell - atmosphere) / _STEP)
                if has_learnt
                else (holds + fails) // 2
            )
            steps = min(max(steps, 0), fails - 1)
            if steps <= holds:
                break
            links = [Link(surge.tab, "precharge", "air_vessels", row) for row in rows]
            charged = [Override(link, Entry(steps * _STEP, self.place, SI)) for link in links]
            in_bar = [Link(surge.tab, "precharge_pressure", "air_vessels", row) for row in self._rows_in_bar]
            charged += [Override(link, Entry(place=self.place)) for link in in_bar]
            jobs = [(*charged, *job) for job in self.jobs_of(multiple)]
            tried[steps] = self.runner.outcomes(jobs, self.share_of(0))
            has_learnt = self._learn(tried[steps], shell, shell * (steps * _STEP + atmosphere))
            holds, fails = (steps, fails) if self._holds_water(tried[steps]) else (holds, steps)
        best = holds if holds >= 0 else min(tried)
        self.precharges[multiple] = best * _STEP
        return tried[best]

    @property
    def _rows_in_bar(self) -> list[int]:
        typed = self.bladder.surge.tables["air_vessels"]["precharge_pressure"]
        return [row for row in self.bladder.rows if typed.at_row(row) >= 0]

    def _holds_water(self, outcomes: list[Outcome], keys: Sequence[str] = _WATER) -> bool:
        verdicts = (verdict for outcome in outcomes for verdict in outcome.verdicts.values())
        return not any(outcome.problems for outcome in outcomes) and all(v.passed for v in verdicts if v.key in keys)

    def _learn(self, outcomes: list[Outcome], shell: float, charge: float) -> bool:
        """A run tells nothing if the vessel emptied, or if another vessel is nearer its limit."""
        reserves = [each for outcome in outcomes for each in outcome.verdicts.values() if each.key == "vessel_reserve"]
        is_ours = all(math.isclose(each.limit or 0, shell) for each in reserves)
        if not (reserves and is_ours and self._holds_water(outcomes, _WATER[:2])):
            return False
        self._charges[max(each.value or 0 for each in reserves)] = charge
        return True

    def _charge_for(self, shell: float) -> float:
        """Between the charges that are known; beyond them, in proportion to the shell."""
        if not self._charges:
            return 0.0
        needs = sorted(self._charges)
        return shell * float(np.interp(math.log(shell), np.log(needs), [self._charges[each] / each for each in needs]))


def state_precharge(sheet: Sheet, sweep: Sweep, bladder: Bladder, best: int) -> None:
    """The precharge that goes with the shell that was found."""
    surge, typed = bladder.surge, bladder.surge.tables["air_vessels"]["precharge"]
    head = sweep.precharges[best] if isinstance(sweep, ChargingSweep) else float(typed.at_row(bladder.rows[0]))
    sheet.solved("precharge_head", "h_p", "Precharge", head, "m", headline=True)
    weight = float(surge["density"].stored) * float(surge["gravity"].stored)
    sheet.solved("precharge_pressure", "p_p", "Precharge as a pressure", weight * head, "bar(g)")
