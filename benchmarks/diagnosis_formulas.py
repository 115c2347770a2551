"""How often the review names a wrong formula, and how often it puts a false cause first.

python benchmarks/diagnosis_formulas.py [--draws N] [--set NAME] [--missed] [KIND...]

Each file in diagnosis_mistakes is a set of mistakes; a new file is found by itself. A mistake is planted in a specimen
whose inputs were moved at random. Later steps carry it on, and the figures are claimed with three or four digits.

A cause is the true one if it gives the mistake's unrounded figure to seven digits, and is one of these:
- a formula of the mistaken step that is the planted one for other inputs too, so that a lost K = 2 is not a stray 2;
- a slip in that step's result, a published variant, or a convention in one of that step's own symbols;
- the omission of an input that the planted formula does without.

A false cause is first if any finding begins with one. A finding that is undecided lists rivals and blames none of
them. It counts as a false cause too, unless the true one is in its list.
"""

import argparse
import inspect
import random
import runpy
import unicodedata
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path

import numpy as np
from diagnosis import closed_form_results, reviewed

from calcbook.audit.trees import Calculator
from calcbook.cli import collect_garbage_seldom
from calcbook.core.described import SPECIMEN_TAB, specimen_project
from calcbook.core.errors import InputError
from calcbook.core.evaluation import Evaluation
from calcbook.core.project import SI, Entry, Link
from calcbook.core.registry import find_kind
from calcbook.core.run import Run
from calcbook.core.variables import ancestry, variables_in

MODES = ("every result", "the step alone", "a later result alone")
COLUMNS = {"named": "true change named", "false": "false cause first", "undecided": "undecided", "silent": "no cause"}
MOST_ROWS = 12


@cache
def drawn(kind, specimen, draw):
    """A specimen with its typed numbers moved by up to 12 %, or by less where the kind refuses that."""
    generator = random.Random(f"{kind} {specimen} {draw}")
    plain = Run(specimen_project(kind, find_kind(kind).specimens[specimen])).results()
    calculation = plain.calculations[SPECIMEN_TAB]
    for reach in (0.12, 0.12, 0.04, 0.01):
        project = plain.project
        for each in calculation.variables():
            table = each.table and each.table.name
            if each.role != "input" or each.sort != "number" or each.rules.whole or each.links:
                continue
            factor = 1 + generator.uniform(-reach, reach)
            for row, value in enumerate(np.atleast_1d(each.stored)):
                if row not in each.defaulted and not np.isnan(value) and table in (None, *calculation.typed.tables):
                    moved = each.unit.to_si(float(f"{each.unit.from_si(value) * factor:.3g}"))
                    project = project.replacing(Link(SPECIMEN_TAB, each.key, table, row), Entry(moved, unit=SI))
        try:
            return Run(project, trusted=True).results()
        except InputError:
            continue
    return plain


def argument(name, step, calculation):
    """By symbol or key: the step's own sources first, the nearest before the others."""
    near = [step]
    for each in near:
        near += [source for source in each.sources() if source not in near]
    for each in (*near, *calculation.variables()):
        names = (each.key, unicodedata.normalize("NFKC", each.symbol.replace(",", "")))
        is_beside = each.sort == "number" and each.table in (None, step.table)
        if name in names and is_beside and not np.isnan(each.stored).all():
            return each
    raise LookupError(f"{step.key} has no {name} beside it")


def arguments(formula, step, calculation):
    return [argument(name, step, calculation) for name in inspect.signature(formula).parameters]


def planted(calculation, place, formula):
    """The step, and the calculation with the wrong formula in it."""
    table, _, key = place.rpartition(".")
    step = (calculation.tables[table].columns if table else calculation.values)[key]
    with np.errstate(all="ignore"):
        wrong = formula(*(each.stored for each in arguments(formula, step, calculation)))
    return step, Evaluation({step: np.where(np.isnan(step.stored), np.nan, wrong)[()]})


def figures_of(variables, mistaken):
    return {
        (variable, row): value
        for variable in variables
        for row, value in enumerate(np.atleast_1d(mistaken.of(variable))[:MOST_ROWS])
        if abs(value) > 1e-9 and not np.isnan(variable.at_row(row))
    }


def ways_to_claim(calculation, step, mistaken, generator):
    results = closed_form_results(calculation)
    later = [
        each
        for each in results
        if each is not step and step in ancestry(each)
        and np.any(np.abs(mistaken.of(each) - each.stored) > 0.02 * np.abs(each.stored))
    ]  # fmt: skip
    later = [each for each in later if each.headline] or later
    yield MODES[0], figures_of(results, mistaken)
    yield MODES[1], figures_of([step], mistaken)
    if later:
        yield MODES[2], figures_of([generator.choice(later)], mistaken)


def is_same_formula(wrong, formula, symbols, row):
    """With the inputs moved. Gravity, and a 0 or 1 that the planted formula may not mention, stay."""
    if wrong.step in ancestry(*variables_in(wrong.change.tree)):
        return True  # An iteration has no value after one pass.
    generator = random.Random(0)
    moved = Evaluation({
        each: np.where(each.stored == 1, 1, each.stored * generator.uniform(1, 1.01))[()]
        for each in ancestry(wrong.step, *symbols)
        if each.role == "input" and each.sort == "number" and each.key != "gravity"
    })  # fmt: skip
    with np.errstate(all="ignore"):
        is_same = np.isclose(Calculator(moved.of)(wrong.change.tree), formula(*map(moved.of, symbols)), 1e-7, 0)
    return is_same.any() if row is None else np.broadcast_to(is_same, np.size(wrong.step.stored))[row]


def is_true(cause, claim, step, figures, formula, symbols):
    if cause.sort == "formula":
        row = claim.row if claim.variable.table is step.table and step.table else None
        is_there = cause.variable is step and is_same_formula(cause.identity, formula, symbols, row)
    elif cause.sort == "omitted":
        is_there = cause.variable in ancestry(step) and cause.variable not in ancestry(*symbols)
    else:
        is_convention = cause.sort == "convention" and cause.variable in step.sources()
        is_there = cause.variable is step or cause.sort == "variant" or is_convention
    return bool(is_there and np.isclose(cause.figure, figures[claim.variable, claim.row], rtol=1e-7, atol=0))


def try_mistake(mistake, draw):
    """For each way of claiming in which a figure differs: the causes that are told, and what counts of them."""
    kind, specimen, place, what, formula = mistake
    results, generator = drawn(kind, specimen, draw), random.Random(f"{kind} {place} {what} {draw}")
    calculation = results.calculations[SPECIMEN_TAB]
    step, mistaken = planted(calculation, place, formula)
    for mode, figures in ways_to_claim(calculation, step, mistaken, generator):
        outcome = reviewed(results, figures, digits=generator.choice((3, 4)))
        if outcome and outcome.findings:
            own = [finding for finding in outcome.findings if finding.first.variable is step]
            claim = (own or outcome.findings)[0].first
            symbols = arguments(formula, step, calculation)
            truths = [is_true(cause, claim, step, figures, formula, symbols) for cause in claim.causes]
            others = [each.causes[0] for each in outcome.findings if each.causes and each.first is not claim]
            strays = [each for each in others if each.variable is not step and each.sort != "rounding"]
            is_false = bool(truths) and not (any(truths) if claim.is_undecided else truths[0])
            counts = {"named": any(truths), "undecided": claim.is_undecided, "false": is_false or bool(strays)}
            yield mode, [*claim.causes, *strays], truths, counts | {"silent": not truths}


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("kinds", nargs="*")
    parser.add_argument("--draws", type=int, default=2, help="sets of inputs for each mistake")
    parser.add_argument("--first-draw", type=int, default=0)
    parser.add_argument("--every", type=int, default=1, help="take only every Nth mistake")
    parser.add_argument("--set", default="*", help="a file of diagnosis_mistakes, without .py")
    parser.add_argument(
        "--missed", action="store_true", help="list each trial with a false cause, or without the true one"
    )
    asked = parser.parse_args()
    collect_garbage_seldom()
    for path in sorted((Path(__file__).parent / "diagnosis_mistakes").glob(f"{asked.set}.py")):
        mistakes = [each for each in runpy.run_path(str(path))["MISTAKES"] if each[0] in (asked.kinds or each[:1])]
        mistakes, counts = mistakes[:: asked.every], defaultdict(Counter)
        for mistake in mistakes:
            for draw in range(asked.first_draw, asked.first_draw + asked.draws):
                for mode, causes, truths, counted in try_mistake(mistake, draw):
                    for group in (mode, "in all"):
                        counts[group].update(trials=1, **counted)
                    if asked.missed and (counted["false"] or not counted["named"]):
                        told = [f"{cause.sort} {cause.variable.key}" for cause in causes]
                        print(*mistake[:4], mode, truths, told, sep=" | ", flush=True)
        print(f"\n{path.stem}: {len(mistakes)} mistakes in {len({each[0] for each in mistakes})} kinds")
        print(f"{'claimed':24}{'trials':>8}", *(f"{title:>19}" for title in COLUMNS.values()))
        for group in (*MODES, "in all"):
            count = counts[group]
            rates = [f"{100 * count[name] / max(count['trials'], 1):.1f} %" for name in COLUMNS]
            print(f"{group:24}{count['trials']:>8}", *(f"{rate:>19}" for rate in rates))
    print("Targets: the true change named in at least 80 %; a false cause first in under 5 %.")


if __name__ == "__main__":
    main()
