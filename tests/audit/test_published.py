"""The figures that publications print, claimed against their own inputs."""

from dataclasses import replace

import pytest

from calcbook.audit import review
from calcbook.audit.verdicts import Consultant
from calcbook.core.entries import last_digit_in
from calcbook.core.links import locate
from calcbook.core.project import Entry
from calcbook.core.run import Run
from calcbook.core.variables import Claim
from calcbook.examples import example
from tests.worked_cases import all_cases, tolerance

CASES = [case for case in all_cases() if any("verdict" in expected for expected in case.expect.values())]


@pytest.mark.xdist_group("cases")
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.id)
def test_source_wrong_is_flagged_and_agrees_is_not(case):
    """Each at the tolerance that is stated for it."""
    results = case.results
    for name, expected in case.expect.items():
        if "verdict" not in expected:
            continue
        variable, row = locate(results.project.link_in(f"{case.tab}.{name}"), results.calculations[case.tab])
        unit = variable.unit.typed_as(expected["unit"]) if "unit" in expected else variable.unit.si
        printed, value = expected["printed"], expected["value"]
        within = tolerance(expected.get("printed_within", expected.get("within", 0)), value)
        share = within / abs(unit.from_si(variable.at_row(row)) or 1)
        project = replace(results.project, details=replace(results.project.details, tolerance=share))
        kept, entry = dict(variable.claims), Entry(repr(printed))
        variable.claims[row] = Claim(unit.to_si(printed), printed, unit, entry, last_digit_in(entry, "."))
        try:
            judged = Consultant(replace(results, project=project)).judge()
        finally:
            variable.claims = kept
        (verdict,) = (claim.verdict for claim in judged if (claim.variable, claim.row) == (variable, row))
        assert (verdict == "agrees") == (expected["verdict"] == "agrees"), name


def findings(name, *tabs):
    """Of these sheets only: the others have solvers, which take long."""
    project = example(name)
    project.sheets = [project.sheet(tab) for tab in tabs]
    return review(Run(project).results()).findings


def test_grama_emergency_volume_and_pressure_units():
    told = findings("grama-review", "Surge", "Wall", "Tank")
    found = [(finding.first.variable, cause) for finding in told for cause in finding.causes[:1]]
    (emergency,) = (str(cause.text) for variable, cause in found if variable.key == "emergency_volume")
    assert "0.3, not 0.33" in emergency or "30\xa0%, not 33\xa0%" in emergency
    assert any(cause.sort == "unit" and "pressure" in variable.unit.quantity for variable, cause in found)


def test_prishtina_roughness_is_one_cause_for_over_a_hundred_rows():
    (finding,) = (each for each in findings("prishtina-review", "Network") if len(each.claims) > 100)
    assert (finding.causes[0].variable.key, finding.causes[0].sort) == ("roughness", "unit")
    assert "0.05\xa0m, not 0.05\xa0mm" in str(finding.causes[0].text)
