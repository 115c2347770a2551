"""The compile cache, tried on a small function in place of the kernel; and runs on several threads."""

import importlib.util
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from calcbook.solvers.transient import simulate
from calcbook.solvers.transient.kernel.compiling import entry_point, load
from tests.solvers.transient.mains import any_main

DAMAGES = {
    "empty": lambda data: b"",
    "truncated": lambda data: data[: len(data) // 2],
    "garbage": lambda data: bytes(reversed(data)),
    "a block of zeros": lambda data: data[:100] + bytes(len(data) // 2) + data[100 + len(data) // 2 :],
}


@pytest.fixture
def small(tmp_path, monkeypatch):
    source = tmp_path / "small_kernel.py"
    source.write_text("def double(x):\n    return 2 * x\n")
    spec = importlib.util.spec_from_file_location("small_kernel", source)
    module = importlib.util.module_from_spec(spec)
    monkeypatch.setitem(sys.modules, "small_kernel", module)
    spec.loader.exec_module(module)
    return module.double


def compiles(function):
    """Whether a new process would have to."""
    said = []
    assert load(entry_point(function), (0.0,), lambda: said.append(True))(21.0) == 42
    return bool(said)


def cached(function, suffix):
    return next(Path(entry_point(function).stats.cache_path).glob(f"*.{suffix}"))


@pytest.mark.parametrize("damage", DAMAGES)
@pytest.mark.parametrize("suffix", ["nbc", "nbi"])
def test_a_damaged_cache_is_made_again_once(small, suffix, damage):
    assert [compiles(small), compiles(small)] == [True, False]
    path = cached(small, suffix)
    path.write_bytes(DAMAGES[damage](path.read_bytes()))
    assert [compiles(small), compiles(small)] == [True, False]


def test_a_damaged_cache_that_cannot_be_removed_is_passed_by(small):
    compiles(small)
    path = cached(small, "nbi")
    path.unlink()
    path.mkdir()
    assert compiles(small)


def test_runs_on_threads_give_what_they_give_in_turn():
    cases = [any_main(seed, duration=10) for seed in range(6)]
    with ThreadPoolExecutor(3) as pool:
        together = [result.nodes for result in pool.map(simulate, cases)]
    assert together == [simulate(case).nodes for case in cases]
