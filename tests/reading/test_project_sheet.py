"""The Project sheet and its pictures."""

import io

import pytest
from PIL import Image

from calcbook.core.project import Chapter, Revision
from calcbook.workbook.reading import limits
from tests.reading.books import Typed, notices, pipe, project_sheet, read, refusal, repacked, workbook


def picture(form="PNG", size=(8, 8)):
    saved = io.BytesIO()
    Image.new("RGB", size, "navy").save(saved, form)
    return saved.getvalue()


def book(rows, pictures=None, in_cell=False):
    def insert(_, sheets):
        for row, data in (pictures or {}).items():
            place = sheets["Project"].embed_image if in_cell else sheets["Project"].insert_image
            place(row, 1, "picture", {"image_data": io.BytesIO(data)})

    return workbook({"Project": rows, "Pipe": pipe()}, insert)


def test_details_revisions_and_chapters():
    rows = [
        *project_sheet(Title="Ujësjellësi", document_number=17, language="Shqip", tolerance=Typed(0.02, "0%")),
        ["table", "revisions"],
        ["revision", "description"],
        [0, "First issue"],
        ["table", "chapters"],
        ["title", "text", "position"],
        ["Calculation", "By Colebrook."],
        [None, "§ 4 applies."],
        ["§ 2", "Second"],
        ["Table", "The losses are these.", "closing"],
    ]
    details = read(book(rows)).details
    assert (details.title, details.document_number, details.language, details.tolerance) == (
        "Ujësjellësi",
        "17",
        "sq",
        0.02,
    )
    assert details.revisions == (Revision("0", description="First issue"),)
    assert details.chapters == (
        Chapter("Calculation", "By Colebrook.\n§ 4 applies."),
        Chapter("§ 2", "Second"),
        Chapter("Table", "The losses are these.", closing=True),
    )


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({"tolerance": 0.02}, "cell B2: The tolerance could mean 0.02 % or 2 %"),
        ({"tolerance": "2 m"}, "cell B2: The tolerance must be a share"),
        ({"decimal_mark": "coma"}, "Did you mean “comma”?"),
        ({"titel": "x"}, "Did you mean “title”?"),
        ({"format": 2}, "Install a newer calcbook"),
        ({"client": Typed("#REF!", formula="=#REF!")}, "cell B2: The cell contains the error #REF!"),
    ],
)
def test_faults(values, said):
    assert said in refusal(book(project_sheet(**values)))


@pytest.mark.parametrize("in_cell", [False, True])
def test_logo_and_pictures_of_chapters(in_cell):
    logo, plan = picture(), picture("JPEG")
    rows = [*project_sheet(logo=None), ["table", "chapters"], ["title", "text", "caption"], ["Site", None, "Plan"]]
    details = read(book(rows, {1: logo, 4: plan}, in_cell)).details
    assert details.logo.data == logo
    assert [(each.data, each.caption) for each in details.chapters[0].pictures] == [(plan, "Plan")]


def test_a_file_that_a_cell_names_is_never_loaded(tmp_path):
    (tmp_path / "logo.png").write_bytes(picture())
    data = book(project_sheet(logo=str(tmp_path / "logo.png")))
    assert read(data).details.logo is None
    assert "a logo is never loaded from a file" in notices(data)


def test_a_damaged_or_huge_picture_is_refused(monkeypatch):
    data = book(project_sheet(logo=None), {1: picture(size=(40, 40))})
    assert "cell B2: The picture is damaged" in refusal(repacked(data, {"xl/media/image1.png": lambda png: png[:50]}))
    monkeypatch.setattr(limits, "PICTURE_PIXELS", 1000)
    assert "cell B2: The picture is larger than" in refusal(data)
