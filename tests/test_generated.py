"""Generated files are as `python -m tools.generate` would write them now."""

import pytest

from tests.carrying.outputs import parts
from tests.shared_data import ROOT
from tools import generate
from tools.sources import sources_page
from tools.validation import validation_page


def test_workbooks_and_reference_pages():
    """A workbook is compared by its parts, since another zlib packs the same content into other bytes."""
    made = dict((*generate.workbooks(), *generate.reference_pages()))
    present = {f"{folder}/{path.name}" for folder in generate.FOLDERS for path in (ROOT / folder).iterdir()}
    assert sorted(set(made) - present) == []
    assert sorted(name for name in present - set(made) if not name.startswith("inputs/")) == []
    read = {".xlsx": parts, ".md": bytes}
    same = {name: read[(ROOT / name).suffix] for name in made}
    assert [name for name, data in made.items() if same[name](data) != same[name]((ROOT / name).read_bytes())] == []


@pytest.mark.xdist_group("cases")
def test_validation_page():
    assert validation_page() == (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")


def test_sources_page():
    assert sources_page() == (ROOT / "docs" / "sources.md").read_text(encoding="utf-8")
