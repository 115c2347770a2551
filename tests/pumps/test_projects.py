"""The example ksamil, and a pumping main that is typed as a network, as the first template had it."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

from calcbook.core import Chart
from calcbook.core.charts import numbers_in
from calcbook.core.described import described_table
from calcbook.core.document import results_document
from calcbook.core.project import Entry, Link
from calcbook.core.run import Run
from calcbook.examples import _load
from tests.helpers import advice, unmade, verdicts
from tests.worked_cases import Case

KSAMIL = Case("ksamil", "", "", example="ksamil")


@cache
def ksamil():
    return results_document(KSAMIL.results)["calculations"]


def by_id(calculation, table):
    return {row["id"]: row for row in calculation["tables"][table]}


def test_ksamil_is_marginal_with_its_vessel_and_separates_without():
    cases = by_id(ksamil()["Cases"], "cases")
    assert {name: row.get("failed_checks") for name, row in cases.items()} == {
        "Two pumps": "least_pressure", "One pump": None, "No vessel": "least_pressure, vapour", "Soft start": None,
        "Favourable": None, "Worst levels": "least_pressure",
    }  # fmt: skip
    assert by_id(ksamil()["Cases"], "governing")["least_pressure"]["case"] == "Two pumps"


def test_ksamil_pumps_pass_and_lack_only_their_npsh():
    assert all(verdicts(ksamil()["Pumps"]).values())
    assert unmade(ksamil()["Pumps"]) == {"npsh": ["npsh_required"]}


def test_ksamil_fails_and_leaves_unchecked_only_what_its_text_says():
    failed = {(tab, key) for tab, each in ksamil().items() for key, passed in verdicts(each).items() if not passed}
    assert failed == {("Surge", "least_pressure"), ("Cases", "least_pressure")}
    assert {key for each in ksamil().values() for key in unmade(each)} == {"npsh", "slam", "vessel_volume"}
    assert "to 1.8\xa0m³, at N1, with a shell of 2.9\xa0m³" in advice(ksamil()["Surge"], "least_pressure")


def test_ksamil_conclusions_follow_from_its_results():
    results = by_id(ksamil()["Cases"], "results")
    assert 0.85 * 61.2 < results["No vessel"]["pressure_max"] < 61.2
    assert results["Two pumps"]["pressure_max"] == pytest.approx(61.2 / 2, abs=1)
    assert by_id(ksamil()["Sizing"], "results")["Two pumps"]["air_volume_max"] == pytest.approx(2.3, abs=0.05)


def test_overlay_holds_both_envelopes_of_every_case():
    charts = KSAMIL.results.calculations["Cases"].all_of(Chart)
    for name, row in by_id(ksamil()["Cases"], "results").items():
        (chart,) = (each for each in charts if name in str(each.title))
        own = [series for series in chart.series if str(series.label) == name] or chart.series  # a case that is alone
        heads = np.concatenate([numbers_in(series.y) for series in own])
        assert (np.nanmin(heads), np.nanmax(heads)) == pytest.approx(
            (row["pressure_min_checked"], row["pressure_max_checked"]), abs=0.01
        )


TYPED = {
    "Pumps.pump_count": 2, "Pumps.speed": 1480, "Pumps.rated_flow": 100, "Pumps.rated_head": 72,
    "Pumps.rated_efficiency": 80, "Pumps.suction_level": 0, "Pumps.suction_level_max": 2, "Pumps.delivery_level": 62,
    "Pumps.pipes.1.length": 0, "Pumps.pipes.1.diameter": 250, "Pumps.pipes.1.roughness": 0.1,
    "Pumps.pipes.2.length": 2000, "Pumps.pipes.2.diameter": 400, "Pumps.pipes.2.roughness": 0.1,
    "Wave.wall_thickness": 7, "Wave.material": "steel", "Line.nodes.1.elevation": -2, "Line.nodes.2.elevation": 1,
    "Line.nodes.3.elevation": 45, "Line.nodes.4.elevation": 60, "Line.pipes.1.length": 1200, "Line.pipes.2.length": 800,
    "Line.default_rating": 16, "Surge.time_step": 0.1, "Surge.air_vessels.1.air_volume": 8,
    "Surge.air_vessels.1.volume": 15, "Sizing.lowest": 1, "Sizing.highest": 8, "Sizing.resolution": 1,
    "Sizing.scan_points": 3,
}  # fmt: skip


def filled_template(changes=()):
    project = _load(Path(__file__).with_name("main-as-network.toml"))
    for address, value in (TYPED | dict(changes)).items():
        link = project.link_in(address)
        link = Link(link.tab, link.key, link.table, int(link.row) - 1) if link.table else link
        project = project.replacing(link, Entry(value if isinstance(value, str) else float(value)))
    return project


@pytest.mark.parametrize(
    ("changes", "failing"),
    [
        ({"Pumps.pump_count": 1}, {"station_pumps", "station_flow"}),
        ({"Pumps.pump_count": 3}, {"station_pumps"}),
        ({"Pumps.pipes.2.length": 3000}, {"station_length"}),
        ({"Pumps.pipes.1.loss_coefficient": 3}, set()),
    ],
)
def test_template_fails_where_its_sheets_disagree(changes, failing):
    surge = Run(filled_template(changes)).results(only="Surge").calculations["Surge"]
    assert {check.key for check in surge.checks if not check.passed} == failing


def test_template_hands_its_air_and_its_doubts_on_to_the_surge():
    results = Run(filled_template({"Pumps.atmospheric_pressure": 85})).results(only="Surge")
    surge = results_document(results)["calculations"]["Surge"]
    assert surge["values"]["atmospheric_pressure"] == 85e3
    assert all(any(doubt in each for each in surge["warnings"]) for doubt in ("Thorley's estimate", "taken as ideal"))


def test_template_runs_once_its_empty_cells_are_filled():
    project = filled_template()
    found = results_document(Run(project).results())["calculations"]
    assert found["Line"]["values"]["total_inflow"] == pytest.approx(found["Pumps"]["values"]["flow_max"], rel=0.003)
    assert [row["verdict"] for row in found["Cases"]["tables"]["cases"]] == ["passes", "passes", "passes", "fails"]
    assert 1 < found["Sizing"]["values"]["value"] < 8
    assert verdicts(found["Sizing"]) == {"found": True}


def test_a_case_that_omits_the_power_failure_is_not_asked_for_it():
    project = filled_template({"Cases.overrides.5.input": "Surge.pumps"})
    surge = project.sheet("Surge")
    surge.tables["events"] = described_table("Surge", "element,time,rise\nOutlet,0,0\nOutlet,5,1")
    cases = results_document(Run(project).results(only="Cases"))["calculations"]["Cases"]["tables"]["cases"]
    assert cases[-1]["verdict"] == "passes"
