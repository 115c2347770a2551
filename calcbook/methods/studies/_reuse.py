"""Calculations that a run's changes do not reach are taken from an earlier run."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from calcbook.core import Calculation
from calcbook.core.project import Project
from calcbook.core.run import Run
from calcbook.methods.studies._changes import Change, changed

_KEPT = 24


@dataclass(frozen=True)
class _Done:
    calculation: Calculation
    rests_on: frozenset[str]
    changes: list[Change]
    """Those that were made to the tabs that it rests on."""


class Memory:
    """Shared between threads. A copy that is sent to another process starts empty."""

    def __init__(self, as_typed: Mapping[str, Calculation] | None = None) -> None:
        self._as_typed = [_done(tab, as_typed, ()) for tab in as_typed] if as_typed else []
        self._recent: deque[_Done] = deque(maxlen=_KEPT)
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[type[Memory], tuple[()]]:
        return Memory, ()

    def calculate(self, project: Project, tabs: Sequence[str], changes: Sequence[Change]) -> dict[str, Calculation]:
        """`tabs` and all that they rest on, in the order of the workbook. Raises `InputError`."""
        with self._lock:
            earlier = [*self._recent, *self._as_typed]
        valid = (each for each in earlier if each.changes == _reaching(changes, each.rests_on))
        known = {each.calculation.tab: each.calculation for each in valid}
        run = Run(changed(project, changes), trusted=True, known=known)
        for tab in tabs:
            found = run.results(only=tab).calculations
        # What a known calculation rests on may have been forgotten since.
        while missing := [tab for each in found.values() for tab in each.tabs_used if tab not in found]:
            found = run.results(only=missing[0]).calculations
        needed = _behind(tabs, found)
        with self._lock:
            self._recent.extend(_done(tab, found, changes) for tab in needed - {*known, *tabs})
        return {tab: calculation for tab, calculation in found.items() if tab in needed}


def _behind(tabs: Iterable[str], calculations: Mapping[str, Calculation]) -> frozenset[str]:
    found = list(tabs)
    for tab in found:
        found += [other for other in calculations[tab].tabs_used if other not in found]
    return frozenset(found)


def _reaching(changes: Sequence[Change], tabs: frozenset[str]) -> list[Change]:
    return [change for change in changes if change.tab in tabs]


def _done(tab: str, calculations: Mapping[str, Calculation], changes: Sequence[Change]) -> _Done:
    rests_on = _behind([tab], calculations)
    return _Done(calculations[tab], rests_on, _reaching(changes, rests_on))
