import json
from pathlib import Path

import pytest

from calcbook import jobs
from calcbook.messages import ENGLISH, Language
from calcbook.report import render_pdf
from calcbook.verifying import verify_report
from calcbook.workbook.reading import project_from_bytes
from tests.verifying.workbooks import FAILING_PIPE


@pytest.fixture(scope="session")
def work():
    return jobs.calculated(project_from_bytes(FAILING_PIPE, "pipe.xlsx"))


@pytest.fixture
def document(work):
    return json.loads(json.dumps(work.document))


@pytest.fixture(scope="session")
def printed(work, tmp_path_factory):
    """Prints the failing pipe with a style, which is CSS or some templates by name, and with any attached results."""

    def print_with(style=None, *, results=work.document, language="en", brief=False):
        folder = tmp_path_factory.mktemp("print") / "firm"
        folder.mkdir()
        for name, text in ({"firm.css": style} if isinstance(style, str) else style or {}).items():
            (folder / name).write_text(text, encoding="utf-8")
        files = {"pipe.xlsx": FAILING_PIPE, "pipe.json": json.dumps(results).encode()}
        options = {"style": folder if style else None, "brief": brief, "review": work.review}
        return render_pdf(work.results, Language(language), files, **options).data

    return print_with


@pytest.fixture
def verified(tmp_path):
    """Whether a report is confirmed, and all that is said of it."""

    def verify(pdf):
        path = pdf if isinstance(pdf, Path) else tmp_path / "report.pdf"
        if path is not pdf:
            path.write_bytes(pdf)
        found = verify_report(path, ENGLISH, recalculate=True)
        said = "\n".join([found.verdict, *(f"{line.label} {line.text}" for line in found.lines)])
        return found.passed, said.replace("\xa0", " ")

    return verify
