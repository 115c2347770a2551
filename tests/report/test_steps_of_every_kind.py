"""How the steps of every kind read, on its specimens."""

import random
import re
from functools import cache

import numpy as np
import pytest

from calcbook.core import boxes
from calcbook.core.arithmetic import has_value
from calcbook.core.described import SPECIMEN_TAB
from calcbook.core.symbols import PRIME
from calcbook.core.working import work
from calcbook.messages import ENGLISH
from calcbook.report.maths import chain
from calcbook.report.steps import requirement, step_line
from tests.report.calculator import flattened, has_degrees, keyed_in, last_digit
from tests.specimens import every_specimen, specimens


@cache
def printed_steps(name):
    """Each with its row: the first and the last in which it has a value."""
    steps = []
    for results in specimens(name):
        for step in results.calculations[SPECIMEN_TAB].variables():
            rows = np.flatnonzero(has_value(step.stored)).tolist()
            if step.role == "step" and not step.hidden and not (step.table and step.table.hidden):
                steps += [(step_line(step, ENGLISH, row), row) for row in {*rows[:1], *rows[-1:]}]
    return steps


def parts_of(box):
    yield box
    for value in vars(box).values():
        for part in value if isinstance(value, tuple) else [value]:
            if not isinstance(part, str | bool):
                yield from parts_of(part)


def assert_gives_its_result(line, row=0):
    working, text = work(line.variable, row), flattened(line.lines)
    if working.substitution is None:
        return
    if working.is_equation:
        (numbers,) = line.chains[1][1]
        text = flattened(chain("", [numbers], ENGLISH, 39))
        left, right = (keyed_in(side, has_degrees(text)) for side in text.split(" = "))
        assert left == pytest.approx(right, rel=1e-3, abs=1e-4), text
        return
    *_, numbers, result = text.split(" = ")
    result = re.sub(r"(\d+)\+(\d{3})", lambda found: str(int(found[1] + found[2])), result)  # A chainage.
    got, printed = keyed_in(numbers, has_degrees(numbers + result)), keyed_in(result, False)
    assert abs(got - printed) <= 0.500001 * last_digit(result) or abs(got) + abs(printed) < 1e-9, text


@every_specimen
def test_printed_substitution_gives_the_printed_result(name):
    for line, row in printed_steps(name):
        assert_gives_its_result(line, row)


@every_specimen
def test_it_does_so_in_any_units_that_the_user_may_choose(name, monkeypatch):
    generator, results = random.Random(name), specimens(name)[-1]
    variables = [each for sheet in results.calculations.values() for each in sheet.variables()]
    for variable in variables:
        is_bare = variable.unit.name == "" or variable.sort != "number"
        monkeypatch.setattr(
            variable, "unit", variable.unit if is_bare else generator.choice(variable.unit.alternatives)
        )
    for step in variables:
        rows = np.flatnonzero(has_value(step.stored)).tolist()
        if step.role == "step" and not step.hidden and step.tab == SPECIMEN_TAB and rows:
            assert_gives_its_result(step_line(step, ENGLISH, rows[-1]), rows[-1])


@every_specimen
def test_every_symbol_is_defined_and_has_one_meaning(name):
    faults = set()
    checks = [
        requirement(check, ENGLISH)
        for results in specimens(name)
        for check in results.calculations[SPECIMEN_TAB].checks
    ]
    printed = [("check", "", [each.box], each.symbols) for each in checks if each.box is not None]
    for line, _ in printed_steps(name):
        shown = [*(each.box for each in line.box_lines()), *line.reason_boxes]
        printed.append((line.variable.key, line.variable.symbol, shown, line.symbols))
    for key, own, shown, symbols in printed:
        known = [boxes.symbol_box(own), boxes.Symbol("π"), *(each.box for each in symbols)]
        used = {part for box in shown for part in parts_of(box) if isinstance(part, boxes.Symbol)}
        faults |= {(key, "undefined", boxes.one_line(each)) for each in used.difference(known)}
        nameless = (part.inner for box in shown for part in parts_of(box) if getattr(part, "left", "") == "(")
        faults |= {(key, "no symbol", each.text) for each in nameless if isinstance(each, boxes.Word)}
        for each in symbols:
            if each.variable is not None and each.description in ("", each.variable.key):
                faults.add((key, "no description", each.variable.key))
            if each.variable is not None and each.box.base.count(PRIME) > each.variable.symbol.count(PRIME):
                faults.add((key, "shares its symbol", each.variable.key))
    # In own-formulas, keys and symbols are the user's.
    assert sorted(faults) == [] or name == "own-formulas"


@every_specimen
def test_no_step_reads_as_a_program(name):
    code = re.compile(
        r"\b(if|else|is given|and|or|not|same)\b|…|0\.99999|1\.00000\d|[;(] ?10⁻(⁹|¹²)\b| [+−] 0($|[ );])"
    )
    faults = set()
    for line, row in printed_steps(name):
        working = work(line.variable, row)
        for box in filter(None, (working.formula, *working.reasons)):
            descriptions = {part.text for part in parts_of(box) if isinstance(part, boxes.Word) and len(part.text) > 8}
            text = re.sub("|".join(map(re.escape, descriptions or "§")), "", boxes.one_line(box))
            faults |= {(line.variable.key, text)} if code.search(text) else set()
    assert sorted(faults) == [] or name == "own-formulas"
