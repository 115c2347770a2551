import pytest

from calcbook.core import cache


@pytest.fixture
def made(tmp_path, monkeypatch):
    """Counts how often the thing is made."""
    monkeypatch.setenv("CALCBOOK_CACHE_DIR", str(tmp_path))
    calls = []
    return lambda: cache.remembered("thing", lambda: calls.append(None) or len(calls))


def test_thing_is_made_once_until_the_source_changes(made, monkeypatch):
    assert (made(), made()) == (1, 1)
    monkeypatch.setattr(cache, "_state_of_source", lambda: b"another release")
    assert (made(), made()) == (2, 2)


@pytest.mark.parametrize("damage", [lambda data: data[:-3], lambda data: b"", lambda data: data[:-2] + b"\x07."])
def test_damaged_entry_is_made_again(made, tmp_path, damage):
    made()
    (path,) = tmp_path.rglob("*.pickle")
    path.write_bytes(damage(path.read_bytes()))
    assert (made(), made()) == (2, 2)


def test_folder_that_cannot_be_made_only_costs_time(made, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("CALCBOOK_CACHE_DIR", str(tmp_path / "file"))
    assert (made(), made()) == (1, 2)
