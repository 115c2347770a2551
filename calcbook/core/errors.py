"""Refusals of input: each names the place, the fault and the remedy."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, field

from calcbook.messages import ENGLISH, Language, Message


@dataclass(frozen=True)
class Place:
    """A tab and a cell such as `B7`. Either is empty where the input did not come from one."""

    tab: str = ""
    cell: str = ""

    def in_language(self, language: Language) -> str:
        if self.cell:
            return language("Sheet “{tab}”, cell {cell}", tab=self.tab, cell=self.cell)
        return language("Sheet “{tab}”", tab=self.tab) if self.tab else ""

    def seen_from(self, tab: str) -> str:
        """The cell, with its own tab if that is another, as the tab of a long table is."""
        return f"{self.tab}!{self.cell}" if self.cell and self.tab != tab else self.cell


@dataclass(frozen=True)
class Problem:
    place: Place
    fault: Message
    remedy: Message
    about: Message | None = field(default=None, compare=False)
    """The name of the input in that cell."""
    absent: str = field(default="", compare=False)
    """The key of the input, if the fault is only that the input is empty or has no cell."""
    misspelt: str = field(default="", compare=False)
    """The key that an unknown one was probably meant to be."""

    def fault_in(self, language: Language) -> str:
        """The fault, after the name of the input unless the refusal has that name already."""
        name = self._unsaid_name(language)
        return f"{name}: {language(self.fault)}" if name else language(self.fault)

    def in_language(self, language: Language) -> str:
        place, name = self.place.in_language(language), self._unsaid_name(language)
        about = language("The input is {name}.", name=name) if name else ""
        return f"{place}{': ' if place else ''}{language(self.fault)} {language(self.remedy)} {about}".strip()

    def _unsaid_name(self, language: Language) -> str:
        name = language(self.about) if self.about else ""
        return "" if name in language(self.fault) + language(self.remedy) else name

    def __str__(self) -> str:
        return self.in_language(ENGLISH)


class InputError(Exception):
    """The input is refused. `problems` holds every fault that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple({str(problem): problem for problem in problems}.values())
        self.language: str | None = None
        """That of the workbook, once it is known."""
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class Unreadable(Exception):
    """One value cannot be read. Whoever knows its cell turns this into a `Problem`."""

    def __init__(self, fault: Message, remedy: Message) -> None:
        super().__init__(fault, remedy)
        self.fault = fault
        self.remedy = remedy

    def at(self, place: Place) -> Problem:
        return Problem(place, self.fault, self.remedy)


class Abandoned(Exception):
    """A calculation cannot go on, for a problem that is already recorded."""


class NotYet(Exception):
    """A value is wanted of a calculation that is under way, and has not come to it."""

    def __init__(self, circle: Unreadable) -> None:
        super().__init__(circle)
        self.circle = circle


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_folded = {name.casefold(): name for name in known}
    matches = difflib.get_close_matches(word.casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def suggest(word: str, known: Iterable[str]) -> Message:
    """The remedy for an unknown name: the nearest known one, or else all of them."""
    names = list(known)
    if match := nearest(word, names):
        return Message("Did you mean “{name}”?", name=match)
    return Message("Use one of: {names}.", names=", ".join(names[:60]) + (", …" if len(names) > 60 else ""))
