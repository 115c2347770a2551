"""calcbook import, for a survey."""

from pathlib import Path

import openpyxl
import pytest

from calcbook import examples
from calcbook.core.described import described_project
from calcbook.jobs import write_form
from calcbook.workbook.reading import read_project

pytestmark = pytest.mark.usefixtures("without_cures")
SURVEY = Path(examples.__file__).parent / "projects" / "rising-main-survey.csv"
MAIN = {
    "calculation": "pipeline", "flow": "6 l/s", "source_level": "640 m", "roughness": "0.05 mm",
    "profile": "id,chainage [m],ground_level [m],pipe,offtake [l/s]\nSpring,0,639,DI 100 C40\n,200,630\n"
    "School,600,602,,1.5\n,900,590,,0.5\nEnd,1700,575",
}  # fmt: skip


def column(project, key, tab):
    return [entry.value for entry in project.sheet(tab).tables["profile"].columns[key].entries]


def test_survey_of_the_example_gives_its_profile(command):
    done = command("import", SURVEY, "--into", "pumping-main", "-o", "main.xlsx")
    assert done.exit_code == 0 and "60 points" in done.output
    imported, example = read_project(Path("main.xlsx")), examples.example("rising-main")
    for key in ("id", "pipe"):
        assert column(imported, key, "Main") == column(example, key, "Main")
    for key in ("chainage", "ground_level"):
        assert column(imported, key, "Main") == [float(each) for each in column(example, key, "Main")]


def test_a_sheet_is_read_and_never_replaced(command):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    for row in (
        ["Profili"],
        [],
        [None, "Pika", "Progresiva", "Kuota", "Kodi"],
        [None, 1, 0, 62.4, "=x"],
        [None, 2, "1+250", 70],
    ):
        (book["Rilevimi"] if "Rilevimi" in book else book.create_sheet("Rilevimi")).append(row)
    book["Rilevimi"]["E4"].data_type = "s"
    book.save("route.xlsx")
    before = Path("route.xlsx").read_bytes()
    assert command("import", "route.xlsx").exit_code == 0
    project = read_project(Path("route-pipeline.xlsx"))
    assert (column(project, "chainage", "Pipeline"), column(project, "code", "Pipeline")) == ([0, 1250], ["=x", None])
    assert command("import", "route.xlsx", "-o", "route.xlsx", "--force").exit_code == 2
    assert Path("route.xlsx").read_bytes() == before


@pytest.mark.parametrize("extra", ["", "\n1710,574\n1720,573\n1730,572"])
def test_a_workbook_keeps_its_points_and_its_own_work(command, extra):
    write_form(Path("village.xlsx"), described_project({"Main": MAIN}), None)
    book = openpyxl.load_workbook("village.xlsx")
    book.create_sheet("Mine")["A1"] = "=1+2"
    book.save("village.xlsx")
    Path("new.csv").write_text("0,638.5\n600,601\n1700,574" + extra)
    done = command("import", "new.csv", "--into", "village.xlsx")
    assert done.exit_code == 0 and "row 4 of the old profile. Type these again: offtake" in done.output
    project = read_project(Path("village-new.xlsx"))
    assert column(project, "id", "Main")[:2] == ["Spring", "School"] and column(project, "id", "Main")[-1] == "End"
    assert column(project, "offtake", "Main")[1] == 1.5
    assert openpyxl.load_workbook("village-new.xlsx")["Mine"]["A1"].value == "=1+2"


def test_a_project_without_a_pipeline_is_refused(command):
    done = command("import", SURVEY, "--into", "district-heating")
    assert done.exit_code == 2 and "no pipeline" in done.output


def test_a_filled_workbook_takes_a_new_survey(command):
    sheets = {"Main": MAIN, "Walls": {"calculation": "pipe-wall", "pipeline": "Main"}}
    write_form(Path("village.xlsx"), described_project(sheets), None)
    command("run", "village.xlsx", "--no-pdf", "-o", "out")
    Path("new.csv").write_text("0,638.5\n600,601\n900,590\n1700,574")
    assert command("import", "new.csv", "--into", "out/village.xlsx", "-o", "again.xlsx").exit_code == 0
    assert column(read_project(Path("again.xlsx")), "ground_level", "Main") == [638.5, 601, 590, 574]
