import gc
import os

import pytest
from openpyxl.worksheet.merge import MergedCellRange

from calcbook.cli import collect_garbage_seldom
from tests import office

QUICK = (
    "audit/test_review", "catalogues/", "commands/test_check", "commands/test_run", "core/", "inspection/test_faults",
    "reading/test_cells", "reading/test_layout", "reading/test_surveys", "reading/test_typed", "reading/test_units",
    "released/test_released.py", "report/test_first_page", "report/test_tables", "signing/test_commands", "test_api",
    "test_bodies", "test_layers", "test_samples",
)  # fmt: skip
"""With most worked cases, these make up `-m quick`."""
NOT_QUICK = ("core/test_needed_cells", "core/test_one_round", "core/test_untouched")
WITH_EXAMPLES = (
    "heating/test_workbooks", "hydropower/test_penstock", "sizing/test_kind", "supply/test_grama",
    "supply/test_rising_main", "test_grama_sq", "test_languages", "test_shortcuts",
)  # fmt: skip
"""These share the examples' results with the worked cases, and so run in the same process."""

collect_garbage_seldom(2_000_000)
os.environ["CALCBOOK_LANGUAGE"] = "en"  # Whatever the language of the system.
# openpyxl spends a third of its loading on the borders of merged cells, which no test looks at.
MergedCellRange.format = lambda merged: None


@pytest.fixture(scope="session", autouse=True)
def own_configuration_folder(tmp_path_factory):
    """No test touches the user's own sealing key."""
    os.environ["CALCBOOK_CONFIG_DIR"] = str(tmp_path_factory.mktemp("configuration"))


@pytest.fixture
def without_cures(monkeypatch):
    """For tests in which only the verdicts count: the search for cures would take most of their time."""
    monkeypatch.setattr("calcbook.core.run.add_cures", lambda results, rerun: None)


def pytest_configure(config):
    """Sorted by size, the first two groups would both compile the transient solver, at the same time."""
    config.option.loadscopereorder = False


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        name = item.path.relative_to(config.rootpath / "tests").as_posix()
        if name.startswith(QUICK) and not name.startswith(NOT_QUICK):
            item.add_marker(pytest.mark.quick)
        if item.get_closest_marker("xdist_group") is None:
            # The tests of a file share what they have calculated, which a second process would calculate again.
            item.add_marker(pytest.mark.xdist_group("cases" if name.startswith(WITH_EXAMPLES) else name))


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup():
    """What outlives a test is shared, and need never be searched for garbage again."""
    gc.collect()
    gc.freeze()


def pytest_sessionfinish():
    """A worker of xdist may be ended before its exit handlers have run."""
    office.stop()
