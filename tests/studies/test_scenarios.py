import io
import math
import multiprocessing
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import openpyxl
import pytest

import calcbook
from calcbook.core.described import described_project
from calcbook.core.document import results_document
from calcbook.core.errors import InputError
from calcbook.core.run import Run
from calcbook.messages import ENGLISH
from calcbook.methods.studies import _workers
from calcbook.workbook.reading import project_from_bytes
from calcbook.workbook.writing import filled_workbook, form_workbook
from tests import spreadsheet
from tests.helpers import project_calculated, values, verdicts

FITTINGS = "name,count,loss_coefficient\nEntrance,1,0.5\nValve,1,4\nBend,2,0.3"
PIPE = {
    "length": "800 m", "diameter": "200 mm", "flow": "45 l/s", "roughness": "0.1 mm", "available_head": "15 m",
    "max_velocity": "2 m/s", "fittings": FITTINGS,
}  # fmt: skip
HAMMER = {
    "calculation": "water-hammer", "static_head": 80, "length": "Pipe.length", "wave_speed": 1000,
    "velocity": "Pipe.velocity", "closure_time": 1,
}  # fmt: skip


def sheets(overrides, cases="id\nA\nB", subject="Pipe", pipe=PIPE, others=None, **more):
    study = {"calculation": "scenarios", "subject": subject, "cases": cases, **more}
    study["overrides"] = overrides if isinstance(overrides, list) else f"case,input,value,unit\n{overrides}"
    return {"Pipe": {"calculation": "pipe-flow", **pipe}, **(others or {}), "Cases": study}


def study(*arguments, **options):
    return project_calculated(sheets(*arguments, **options))["Cases"]


def result(found, case, key="head_loss"):
    return next(row[key] for row in found["tables"]["results"] if row["id"] == case)


@pytest.mark.parametrize(
    ("overrides", "typed"),
    [
        ("B,Pipe.flow,70,", {"flow": "70 l/s"}),
        ("B,flow,200,m3/h", {"flow": "200 m3/h"}),
        ("B,pipe.Diameter,0.25 m,", {"diameter": 0.25}),
        ("B,Pipe.temperature,80,", {"temperature": 80}),
        ("B,Pipe.friction_law,altshul,", {"friction_law": "altshul"}),
        ("B,Pipe.fittings.Valve.loss_coefficient,9,", {"fittings": FITTINGS.replace(",4", ",9")}),
        ("B,fittings.2.loss_coefficient,9,", {"fittings": FITTINGS.replace(",4", ",9")}),
        ("B,Pipe.fittings.*.count,3,", {"fittings": "name,count,loss_coefficient\nAll,3,4.8"}),
        ("B,Pipe.fittings,omit,", {"fittings": []}),
        ("B,Pipe.fittings.Entrance,omit,\nB,Pipe.fittings.Bend.count,5,", {"fittings": "name,loss_coefficient\nX,5.5"}),
        ("B,Pipe.fittings.+1.name,Tee,\nB,Pipe.fittings.+1.loss_coefficient,2,", {"fittings": FITTINGS + "\nTee,1,2"}),
        ("B,Pipe.flow,empty,\nB,Pipe.mass_flow,30,kg/s", {"flow": None, "mass_flow": 30}),
    ],
)
def test_a_case_equals_the_sheet_typed_that_way(overrides, typed):
    found = study(overrides)
    assert result(found, "A") == values("pipe-flow", **PIPE)["head_loss"]
    assert result(found, "B") == pytest.approx(values("pipe-flow", **PIPE | typed)["head_loss"], rel=1e-12)
    assert result(found, "B") != result(found, "A")


def test_a_case_can_start_a_table():
    bare = {key: value for key, value in PIPE.items() if key != "fittings"}
    found = study("B,Pipe.fittings.+1.name,Tee,\nB,Pipe.fittings.+1.loss_coefficient,2,", pipe=bare)
    velocity = 0.045 / (math.pi * 0.01)
    assert result(found, "B") - result(found, "A") == pytest.approx(2 * velocity**2 / (2 * 9.81))


def test_a_bare_number_is_in_the_unit_of_the_sheet_and_from_python_in_si():
    pipe = PIPE | {"flow": "162 m3/h"}
    typed = study("B,Pipe.flow,180,", pipe=pipe)
    assert typed["tables"]["overrides"][0]["unit"] == "m3/h"
    from_python = study([{"case": "B", "input": "Pipe.flow", "value": 0.05}], pipe=pipe)
    assert result(typed, "B") == pytest.approx(result(from_python, "B"))


def test_an_override_reaches_the_subject_through_links():
    found = study("B,Pipe.flow,90,", subject="Surge", others={"Surge": HAMMER})
    assert result(found, "B", "joukowsky_rise") == pytest.approx(1000 * 0.09 / (math.pi * 0.01) / 9.81)


def test_a_sheet_is_reused_only_where_the_changes_do_not_reach_it():
    overrides = "B; C,Pipe.flow,90,\nC; D,Surge.wave_speed,500,\nE,Pipe.flow,9,"
    inputs = sheets(overrides, "id\nA\nB\nC\nD\nE", "Surge", others={"Surge": HAMMER})
    found = results_document(Run(described_project(inputs), executor=AtOnce()).results())["calculations"]["Cases"]
    rises = [row["joukowsky_rise"] for row in found["tables"]["results"]]
    assert [rise / rises[0] for rise in rises] == pytest.approx([1, 2, 1, 0.5, 0.2])


def test_each_check_names_its_own_governing_case():
    found = study("Fast,Pipe.flow,65,\nFast,Pipe.length,100,\nLong,Pipe.length,1200,", "id\nBase\nFast\nLong")
    governing = {row["id"]: (row["case"], row["verdict"]) for row in found["tables"]["governing"]}
    assert governing == {"head_available": ("Long", "passes"), "velocity_limit": ("Fast", "fails")}
    assert {check["key"]: check["row"] for check in found["checks"]} == {
        key: case for key, (case, _) in governing.items()
    }
    assert found["values"]["failing_cases"] == 1


def test_a_comparison_may_fail():
    found = study("B,Pipe.flow,90,", "id,role\nA,\nB,comparison")
    assert [row["verdict"] for row in found["tables"]["cases"]] == ["passes", "fails"]
    assert all(verdicts(found).values())


def test_several_subjects_are_judged():
    hammer = HAMMER | {"allowable_head": 250}
    found = study("B,Pipe.flow,70,", others={"Surge": hammer}, other_subjects="tab\nSurge")
    failing = {row["tab"] for row in found["tables"]["governing"] if row["verdict"] == "fails"}
    assert failing == {"Pipe", "Surge"}


def test_a_link_by_position_keeps_its_row_when_another_is_left_out():
    second = {
        "calculation": "pipe-flow",
        **PIPE,
        "fittings": "name,loss_coefficient\nX,Pipe.fittings.2.loss_coefficient",
    }
    pipe = PIPE | {"fittings": "loss_coefficient\n1\n2\n3"}
    found = study("B,Pipe.fittings.1,omit,", subject="Second", pipe=pipe, others={"Second": second})
    assert result(found, "B") == result(found, "A")
    assert "same results" in " ".join(found["warnings"])


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ("C,Pipe.flow,70,", "no case “C”"),
        ("B,Pipe.flwo,70,", "Did you mean “flow”"),
        ("B,Pip.flow,70,", "Did you mean “Pipe”"),
        ("B,Pipe.reynolds_number,2,", "is a result"),
        ("B,Pipe.flow,70,kg", "wrong sort of unit"),
        ("B,Pipe.diameter,-5,", "cannot be"),
        ("B,Pipe.flow,much,", "not a number"),
        ("B,Pipe.flow,70,\nA; B,Pipe.flow,80,", "twice"),
        ("B,Pipe.fittings.Tee.count,2,", "no row “Tee”"),
        ("B,Pipe.fittings.+1.count,2,", "loss_coefficient"),
        ("B,Pipe.flow,omit,", "Pipe"),
        ("B,Pipe.length,empty,", "length"),
        ("B,Surge.closure_time,5,", "Nothing that is studied here depends on “Surge”"),
        ("B,Cases.charts,all,", "circular reference"),
    ],
)
def test_nonsense_is_refused(overrides, words):
    with pytest.raises(InputError, match=words):
        study(overrides, others={"Surge": HAMMER})


def test_references_and_percentages_typed_in_excel_survive_the_round_trip():
    pump = {
        "calculation": "pump-station", "rated_flow": 0.1, "rated_head": 50, "static_lift": 0, "resistance": 5000,
        "speed_ratio": 1,
    }  # fmt: skip
    project = described_project(sheets("B,here,there,", subject="Pump", others={"Pump": pump}))
    form = form_workbook(project, ENGLISH)
    _, address = spreadsheet.value_cells(spreadsheet.cells(form), "Pump")["speed_ratio"]
    book = openpyxl.load_workbook(io.BytesIO(form))
    cells = {cell.value: cell for row in book["Cases"].iter_rows() for cell in row}
    cells["here"].value, cells["there"].value, cells["there"].number_format = f"=Pump!{address}", 0.8, "0%"
    book.save(typed := io.BytesIO())
    results = Run(project_from_bytes(typed.getvalue(), "typed.xlsx")).results()
    again = Run(project_from_bytes(filled_workbook(results, ENGLISH), "again.xlsx")).results()
    for each in (results, again):
        found = results_document(each)["calculations"]["Cases"]
        assert found["tables"]["overrides"][0]["input"] == "Pump.speed_ratio"
        assert result(found, "B", "flow") == pytest.approx(0.08)


class AtOnce(Executor):
    """The least that an executor can be."""

    submitted = 0

    def submit(self, function, /, *arguments):
        self.submitted += 1
        future = Future()
        future.set_result(function(*arguments))
        return future


MANY = {
    "subject": {"calculation": "pipe-flow", **PIPE},
    "cases": [{"id": f"Q{flow}"} for flow in (1, 30, 50, 70, 90, 110)],
    "overrides": [{"case": f"Q{flow}", "input": "flow", "value": f"{flow / 2} l/s"} for flow in (1, 30, 50, 70, 90)],
}


def test_every_executor_gives_the_same_results():
    expected, own = calcbook.calculate("scenarios", **MANY), AtOnce()
    assert calcbook.calculate("scenarios", executor=own, **MANY) == expected
    assert own.submitted == 6
    for pool in (ThreadPoolExecutor(3), ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))):
        with pool:
            assert calcbook.calculate("scenarios", executor=pool, **MANY) == expected


def test_cases_run_side_by_side(monkeypatch):
    both, run_case = threading.Barrier(2, timeout=30), _workers.run_case
    monkeypatch.setattr(_workers, "free_cores", lambda: 2)
    monkeypatch.setattr(_workers, "run_case", lambda *arguments: (both.wait(), run_case(*arguments))[1])
    assert study("B,Pipe.flow,50,")["values"]["design_cases"] == 2


def test_processes_take_over_long_work_that_threads_do_not_share(monkeypatch):
    expected, here, run_case = calcbook.calculate("scenarios", **MANY), [], _workers.run_case
    for name, value in {"free_cores": lambda: 2, "_may_spawn": lambda: True, "_WORTH_PROCESSES": 0}.items():
        monkeypatch.setattr(_workers, name, value)
    monkeypatch.setattr(_workers, "_SHARED_WELL", math.inf)
    monkeypatch.setattr(_workers, "run_case", lambda *arguments: here.append(1) or run_case(*arguments))
    assert calcbook.calculate("scenarios", **MANY) == expected
    assert len(here) == 2
    assert multiprocessing.active_children() == []
