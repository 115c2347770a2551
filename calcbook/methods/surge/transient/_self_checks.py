"""Running a transient until it can be trusted: in each load case, past its extremes, and on a fine enough grid."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from calcbook.messages import Message
from calcbook.methods.surge.transient._convergence import change_between, checked_extremes
from calcbook.methods.surge.transient._coverage import has_event
from calcbook.methods.surge.transient._equipment import Equipment
from calcbook.methods.surge.transient._runner import Runner
from calcbook.methods.surge.transient._runs import GridTest, Runs, Trial
from calcbook.methods.surge.transient._settings import Settings
from calcbook.methods.surge.transient._variants import Variant, load_cases, scattered
from calcbook.solvers.transient import Transient
from calcbook.solvers.transient.results import Grid

BUDGET = 2e10
"""Point-steps for the runs on finer grids."""
FINEST = 8
"""The most by which an automatic step is divided."""
MOST_ADJUSTMENT = 0.15
_WORK_OF_HALVING = 4
_FOR_SHORT_PIPES = 4  # the least by which the step is divided


def checked_runs(runner: Runner, settings: Settings, equipment: Equipment, case: Transient) -> Runs:
    runs = _SelfChecks(runner, settings).carry_out(replace(case, look_ahead=True), equipment)
    nominal = replace(runs.nominal.variant.case, look_ahead=False)
    if runs.is_finished and not runs.reaches_vapour and (doubts := equipment.doubts(nominal, runs.result)):
        results = runner.all_of([Variant(each.case) for each in doubts])
        runs = replace(runs, doubts=list(zip(doubts, results, strict=True)))
    others = equipment.comparisons(nominal)
    outcomes = zip(others, runner.all_of([Variant(other) for other in others.values()]), strict=True)
    return replace(runs, compared={name: each for name, each in outcomes if not isinstance(each, Message)})


class _SelfChecks:
    def __init__(self, runner: Runner, settings: Settings) -> None:
        self._runner, self._settings = runner, settings
        self._not_run: list[tuple[Variant, Message]] = []
        self._is_scattered = False
        self._refinement = 1  # of the coarsest grid that holds

    def carry_out(self, case: Transient, equipment: Equipment) -> Runs:
        solved, tolerance = self._settings.solved, self._settings.grid_tolerance
        variants = load_cases(case, solved, both_regulators=self._settings.both_regulators)
        first, *others = (replace(each, purpose=equipment.standard_cases.nominal_name) for each in variants)
        nominal = Trial(first, self._runner.nominal(first))
        as_typed = [nominal, *self._run(others if has_event(case, nominal.result) else [])]
        at_highest = next((each for each in as_typed if each.variant.case.network is solved.at_highest), None)
        as_typed += self._run(equipment.further_runs(case, nominal.result))
        # The results that are printed must be whole. The other runs go on as far as they need to.
        endings = [each.result.ending for each in as_typed]
        short = [each.result.ending for each in (nominal, at_highest) if each and not each.result.ending.finished]
        endless = [each for each in endings if not each.finished and not each.needed]
        ending = max(endless or short or endings[:1], key=lambda each: each.needed or 0)

        trials = self._run_on(as_typed)
        is_cut_short = trials[0] is not nominal
        grids, test = [trials + self._scatter(trials)], None
        if tolerance is not None and not endless:
            test = self._refine(grids, tolerance)
        if self._refinement > 1 and not is_cut_short and not self._is_scattered:
            finer = first.changed(refinement=self._refinement)
            nominal = Trial(finer, self._runner.nominal(finer))
        checked = tuple(dict.fromkeys([nominal, *chain.from_iterable(grids)]))
        return Runs(
            nominal,
            at_highest,
            checked,
            ending,
            test,
            tuple(self._not_run),
            has_standard_cases=equipment.standard_cases.are_run,
        )

    def _run(self, variants: Sequence[Variant]) -> list[Trial]:
        trials = []
        for variant, outcome in zip(variants, self._runner.all_of(variants), strict=True):
            if isinstance(outcome, Message):
                self._not_run.append((variant, outcome))
            else:
                trials.append(Trial(variant, outcome))
        return trials

    def _run_on(self, trials: list[Trial]) -> list[Trial]:
        """Each run that ended too soon is replaced by one that is long enough."""
        needs = {each: each.result.ending.needed for each in trials}
        longer = {each.variant.changed(duration=needed): each for each, needed in needs.items() if needed}
        instead = {longer[each.variant]: each for each in self._run(list(longer))}
        return [instead.get(each, each) for each in trials]

    def _scatter(self, trials: Sequence[Trial]) -> list[Trial]:
        """The shock with which a column rejoins depends on the timing of the waves, so one run is no bound."""
        parted = [trial for trial in trials if trial.separates]
        if self._is_scattered or not parted:
            return []
        self._is_scattered, worst = True, max(parted, key=lambda trial: trial.greatest)
        return self._run_on(self._run(scattered(worst.variant.changed(until=None, look_ahead=True))))

    def _refine(self, grids: list[list[Trial]], tolerance: float) -> GridTest | None:
        """Adds runs at half the step to `grids`, again and again, until the checked extremes hold."""
        budget, test = BUDGET, None
        while chosen := self._worth_refining(grids[-1], budget):
            halved = [_halved(each) for each in chosen]
            fine = self._run([*halved, *_automatic(chosen[0])])
            if not fine or fine[0].variant is not halved[0]:
                break
            fine += self._scatter(fine)
            if self._is_scattered:
                # Each grid is one more sample of a peak that never settles. What counts is the worst so far.
                change = change_between(list(chain.from_iterable(grids)), fine, growth_only=True)
            else:
                change = change_between(chosen, fine, growth_only=False)
            grids.append(fine)
            budget -= sum(each.result.grid.work for each in fine)
            test, case = GridTest(chosen[0].result, fine[0].result, change), halved[0].case
            if case.time_step or case.refinement >= FINEST:
                break
            if change > tolerance:
                self._refinement = case.refinement
            # A short pipe sends out pulses that are narrower than the main step, and two grids can miss them alike.
            elif case.refinement >= _FOR_SHORT_PIPES or grids[0][0].result.grid.substeps == 1:
                break
        return test

    def _worth_refining(self, trials: list[Trial], budget: float) -> list[Trial]:
        """The nominal run, and those that give an extreme; none if the budget does not allow it."""
        governing = {each.trial for each in checked_extremes(trials).values()}
        chosen = [trial for trial in trials if trial is trials[0] or trial in governing]
        return chosen if _WORK_OF_HALVING * sum(trial.result.grid.work for trial in chosen) <= budget else []


def _halved(trial: Trial) -> Variant:
    """It runs for a wave period past the last growth of an extreme; where the column parts, for the whole time."""
    case, ending = trial.variant.case, trial.result.ending
    until = case.until or ending.duration
    if not case.until and not trial.separates:
        until = min(until, 1.1 * ending.quiet_since + trial.result.grid.wave_period)
    return trial.variant.changed(refinement=2 * case.refinement, look_ahead=False, until=until)


def _automatic(trial: Trial) -> list[Variant]:
    """Half of a typed step that misses a short pipe may miss it too, so the automatic grid is tried as well."""
    if trial.variant.case.time_step and _fits_poorly(trial.result.grid):
        return [trial.variant.changed(time_step=None, look_ahead=False)]
    return []


def _fits_poorly(grid: Grid) -> bool:
    pipes = grid.pipes.values()
    is_bent = any(abs(pipe.adjustment) > MOST_ADJUSTMENT for pipe in pipes)
    return bool(grid.unresolved) or is_bent or 2 * sum(not pipe.reaches for pipe in pipes) >= len(pipes)
