"""Worked cases as data, for the tests, the validation page and the review of claims.

    [[case]]
    id = "wh-01 anchored"
    origin = "Maho (2021)"      # "computed here", or the author and year of a work in calcbook/core/bibliography.toml
    work = "maho"               # the work's key; only where the origin does not name it
    kind = "wave-speed"
    inputs = { diameter = "304.8 mm" }    # as in a specimen; or `example = "grama"` and `tab = "Main"`
    [case.expect]
    wave_speed = { value = 1198.9, unit = "m/s", within = 0.5, printed = 1210, verdict = "source wrong" }
    "nodes.N1.head" = { value = 114.29, unit = "m", within = "0.1 %" }    # table.row id (or number from 1).column
    [case.checks]
    velocity_limit = false

`value` is the right figure, recalculated independently of calcbook, and `within` our tolerance on it, in `unit`
(SI without one) or as a share. `printed` is the publication's figure, with the verdict "agrees" or "source wrong";
`printed_within` is the tolerance stated for it, where that differs. With `is_program = true` the printed figures
are the results of another program, and `value` repeats them.
"""

import tomllib
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path

from calcbook.core.bibliography import bibliography
from calcbook.core.described import SPECIMEN_TAB, specimen_project
from calcbook.core.links import locate
from calcbook.core.run import Run
from tests.helpers import example_results, no_advice


@dataclass(frozen=True)
class Outcome:
    name: str
    expected: object
    ours: object
    tolerance: float = 0.0

    @property
    def holds(self):
        if isinstance(self.expected, str | bool):
            return self.ours == self.expected
        return abs(self.ours - self.expected) <= self.tolerance


@dataclass(frozen=True)
class Case:
    id: str
    origin: str
    subject: str
    work: str = ""
    is_program: bool = False
    kind: str = ""
    inputs: dict = field(default_factory=dict)
    example: str = ""
    tab: str = SPECIMEN_TAB
    expect: dict = field(default_factory=dict)
    checks: dict = field(default_factory=dict)

    @property
    def source(self):
        """The work that it comes from; nothing for our own calculation."""
        if self.work:
            return bibliography()[self.work]
        works = bibliography().values()
        named = [each for each in works if each.author in self.origin and str(each.year or "") in self.origin]
        return max(named, key=lambda each: len(each.author), default=None)

    @property
    def is_ours(self):
        return "computed here" in self.origin

    @cached_property
    def results(self):
        if self.example:
            return example_results(self.example)
        with no_advice():
            return Run(specimen_project(self.kind, self.inputs)).results()

    def outcomes(self):
        results = self.results
        calculation = results.calculations[self.tab]
        found = []
        for name, expected in self.expect.items():
            variable, row = locate(results.project.link_in(f"{self.tab}.{name}"), calculation)
            ours = variable.at_row(row)
            if variable.sort == "number":
                ours = float(
                    (variable.unit.typed_as(expected["unit"]) if "unit" in expected else variable.unit.si).from_si(ours)
                )
            found.append(
                Outcome(name, expected["value"], ours, tolerance(expected.get("within", 0), expected["value"]))
            )
        passed = {check.key: check.passed for check in calculation.checks}
        return found + [Outcome(key, wanted, passed.get(key)) for key, wanted in self.checks.items()]


def tolerance(within, value):
    return abs(value) * float(within.rstrip(" %")) / 100 if isinstance(within, str) else within


@cache
def all_cases():
    files = sorted((Path(__file__).parent / "cases").glob("*.toml"))
    return [
        Case(subject=path.stem, **case)
        for path in files
        for case in tomllib.loads(path.read_text(encoding="utf-8"))["case"]
    ]
