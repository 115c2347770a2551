"""How often the review names the true cause of a slip, and how often it invents one for a random figure.

python benchmarks/diagnosis.py [TRIALS FOR EACH KIND] [KIND...]

A slip is planted in one input of a kind's specimen, the kind is run as usual, and its results, rounded to four digits,
are claimed against the right inputs. The slips are made here, and share no code with the review.
The slow kinds get an eighth of the trials.
Wrong formulas are measured by diagnosis_formulas.py.
"""

import math
import random
import sys
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat

import numpy as np

from calcbook.audit import review
from calcbook.cli import collect_garbage_seldom
from calcbook.core.described import SPECIMEN_TAB, specimen_project
from calcbook.core.errors import InputError
from calcbook.core.project import SI, Entry, Link
from calcbook.core.registry import all_kinds, find_kind
from calcbook.core.run import Run
from calcbook.core.variables import Claim, ancestry

# Their results come from solvers or other sheets. Running their specimens only to learn that would take minutes.
NOT_CLOSED_FORM = {
    "bill-of-quantities", "governor", "load-rejection", "network", "own-formulas", "pipe-sizing", "resonance",
    "scenarios", "sizing", "tank-levels", "transient",
}  # fmt: skip
# Their results lie behind long iterations or tables, so that each review spends its whole effort of some seconds.
SLOW = {
    "air-valve", "anchor-block", "annual-energy", "control-valve", "economic-diameter", "heating-network",
    "piezometric-diagram", "pipe-flow", "pipe-wall", "pipeline", "pressure-reducing-valves", "pump-station",
    "shell-and-tube", "surge-tank", "turbine-sizing",
}  # fmt: skip
SLOW_SHARE = 8
UNIT_RATIOS = {
    "length": (1000, 0.001),
    "flow": (3.6, 1 / 3.6, 1000, 0.001),
    "mass flow": (3.6, 1 / 3.6),
    "power": (1000, 0.001),
    **dict.fromkeys(("pressure", "gauge pressure", "absolute pressure"), (1.01325, 0.980665, 1 / 0.980665, 10, 0.1)),
}


def slips(variable, values, generator):
    """Each sort of slip that could befall this input, with the values that it gives."""
    if variable.sort == "text":
        if variable.rules.variants:
            yield "variant", [generator.choice(variable.rules.options)] * len(values)
        return
    unit, key = variable.unit, variable.key
    typed = unit.from_si(values)
    if unit.quantity in UNIT_RATIOS:
        yield "unit", values * generator.choice(UNIT_RATIOS[unit.quantity])
    if np.nanmin(typed) >= 1000:
        yield "separator", unit.to_si(typed / 1000)
    if key.endswith(("diameter", "bore")):
        yield "convention", values / 2
        if "wall_thickness" in variable.neighbours and not key.startswith("outside"):
            yield "convention", values + 2 * variable.neighbours["wall_thickness"].stored
    if unit.quantity == "absolute pressure":
        yield "convention", values - 101325
    if "friction_factor" in key:
        yield "convention", values / 4
    if unit.quantity == "moment of inertia":
        yield "convention", values * 4
    row = generator.randrange(len(values))
    digits = list(f"{typed[row]:.6g}")
    pairs = [at for at in range(len(digits) - 1) if "".join(digits[at : at + 2]).isdigit() and digits[at] != "0"]
    one_cell = np.arange(len(values)) == row
    if pairs:
        at = generator.choice(pairs)
        digits[at : at + 2] = digits[at + 1], digits[at]
        yield "swapped", np.where(one_cell, unit.to_si(float("".join(digits))), values)
    rounded = float(f"{typed[row] * generator.uniform(0.6, 1.5):.{generator.choice((1, 2))}g}")
    yield "round", np.where(one_cell, unit.to_si(rounded), values)


def closed_form_results(calculation):
    return [
        each
        for each in calculation.variables()
        if each.role == "step" and each.sort == "number" and not each.hidden and not (each.table and each.table.hidden)
        and not any(source.role == "solved" for source in ancestry(each))
    ]  # fmt: skip


def twin(calculation, variable):
    table = variable.table and calculation.tables.get(variable.table.name)
    found = (table.columns if table else calculation.values).get(variable.key)
    return found if found is not None and np.shape(found.stored) == np.shape(variable.stored) else None


def reviewed(results, figures, digits=4):
    """`figures` maps a variable and a row to the SI value that is claimed, which is rounded to `digits`."""
    for variable in results.calculations[SPECIMEN_TAB].variables():
        variable.claims.clear()
    for (variable, row), value in figures.items():
        text = f"{variable.unit.from_si(value):.{digits - 1}e}"
        number, last_digit = float(text), 10.0 ** (int(text.partition("e")[2]) + 1 - digits)
        variable.claims[row] = Claim(variable.unit.to_si(number), number, variable.unit, Entry(text), last_digit)
    return review(results)


def figures_of(variables, source):
    return {
        (variable, row): value
        for variable in variables
        if (other := twin(source, variable)) is not None
        for row, value in enumerate(np.atleast_1d(other.stored))
        if abs(value) > 1e-9 and not np.isnan(variable.at_row(row))
    }


def planted(results, generator):
    """An input, the sort of its slip and the calculation that comes of it; None where the kind refuses it."""
    calculation = results.calculations[SPECIMEN_TAB]
    ways = defaultdict(list)
    for each in calculation.variables():
        if each.role == "input" and not each.sources() and np.size(each.stored) and not each.rules.whole:
            values = np.atleast_1d(each.stored)
            if each.sort == "text" or not np.isnan(values).any():
                for sort, wrong in slips(each, values, generator):
                    ways[sort].append((each, wrong))
    sort = generator.choice(sorted(ways))
    variable, wrong = generator.choice(ways[sort])
    project = results.project
    if variable.table is not None and variable.table.name not in calculation.typed.tables:
        return None
    for row, value in enumerate(wrong):
        entry = Entry(value) if isinstance(value, str) else Entry(float(value), unit=SI)
        project = project.replacing(
            Link(SPECIMEN_TAB, variable.key, variable.table and variable.table.name, row), entry
        )
    try:
        return variable, sort, Run(project, trusted=True).results().calculations[SPECIMEN_TAB]
    except InputError:
        return None


def try_kind(name, trials):
    kind, generator, counts = find_kind(name), random.Random(name), defaultdict(Counter)
    trials = math.ceil(trials / SLOW_SHARE) if name in SLOW else trials
    projects = [specimen_project(kind.name, inputs) for inputs in kind.specimens]
    # A specimen with source sheets would run those again for each slip, and some are transients.
    specimens = [Run(each).results() for each in [each for each in projects if len(each.sheets) == 1] or projects[:1]]
    specimens = [each for each in specimens if is_closed_form(each.calculations[SPECIMEN_TAB])]
    done = 0
    for _ in range(20 * trials if specimens else 0):
        results = generator.choice(specimens)
        calculation = results.calculations[SPECIMEN_TAB]
        variables, slip = closed_form_results(calculation), planted(results, generator)
        everything = slip and figures_of(variables, slip[2])
        whole = everything and reviewed(results, everything)
        if not whole or not whole.findings:
            continue
        wrong = generator.choice([claim for claim in whole.claims if claim.verdict != "agrees"])
        one = reviewed(results, {(wrong.variable, wrong.row): everything[wrong.variable, wrong.row]})
        for mode, outcome in (("all", whole), ("one", one)):
            is_named = any(cause.variable is slip[0] for claim in outcome.claims for cause in claim.causes)
            for group in (kind.name, f"slip: {slip[1]}", "in all"):
                counts[group][mode] += is_named
                counts[group][f"{mode} of"] += 1
        right = figures_of(variables, calculation)
        place = generator.choice(list(right))
        figure = {place: right[place] * np.exp(generator.choice((-1, 1)) * generator.uniform(0.03, 1.2))}
        for mode, figures in (("among right", right | figure), ("alone", figure)):
            outcome = reviewed(results, figures)
            for group in (kind.name, "in all") if outcome.findings else ():
                counts[group][mode] += any(claim.causes for claim in outcome.claims)
                counts[group][f"{mode} of"] += 1
        done += 1
        if done == trials:
            break
    return counts


def is_closed_form(calculation):
    steps = [each for each in calculation.variables() if each.role != "input" and not each.hidden]
    return len(closed_form_results(calculation)) > len(steps) / 2


def main():
    trials = int(sys.argv[1]) if len(sys.argv) > 1 else 8
    kinds = sys.argv[2:] or [kind.name for kind in all_kinds() if kind.name not in NOT_CLOSED_FORM]
    counts = defaultdict(Counter)
    with ProcessPoolExecutor(initializer=collect_garbage_seldom) as pool:
        for found in pool.map(try_kind, kinds, repeat(trials)):
            for group, count in found.items():
                counts[group].update(count)
    print(f"{'':28}{'true cause offered':>34}{'cause given to a random figure':>36}")
    print(f"{'':28}{'trials':>8}{'all claimed':>13}{'one claimed':>13}{'among right ones':>23}{'alone':>13}")
    for group in sorted(counts, key=lambda name: (name == "in all", name.startswith("slip"), name)):
        count = counts[group]
        rates = [
            f"{100 * count[name] / count[f'{name} of']:.1f} %" if count[f"{name} of"] else ""
            for name in ("all", "one", "among right", "alone")
        ]
        print(f"{group:28}{count['all of']:>8}{rates[0]:>13}{rates[1]:>13}{rates[2]:>23}{rates[3]:>13}")
    print("Targets: the true cause in at least 90 % with all results claimed; a random figure explained in under 10 %.")


if __name__ == "__main__":
    main()
