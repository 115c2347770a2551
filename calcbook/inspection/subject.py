"""What each search for faults is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from calcbook.core.figures import significant, typeset
from calcbook.core.spreadsheet.cells import Address, Content, Failure
from calcbook.inspection.labels import Labels
from calcbook.inspection.model import Model, Value
from calcbook.inspection.runs import Runs
from calcbook.inspection.totals import Totals
from calcbook.messages import Language, Message, listed

Mend: TypeAlias = dict[Address, str | float | None]
"""For each cell to change: its formula, its number, or `None` to empty it."""
_LONGEST_TEXT = 120


class Subject:
    """The workbook under inspection."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.runs = Runs(model)
        self.totals = Totals(model, self.runs)
        self.labels = Labels(model, self.runs)

    def shown(self, at: Address, value: Value, digits: int = 5) -> Shown:
        """A value of that cell, with the cell's unit."""
        assert isinstance(value, float | str | Failure | None)
        if type(value) is float and self.model.cell(at).percent:
            return Shown(100 * value, "%", digits)
        return Shown(value, self.labels.of(at).unit, digits)

    def named(self, at: Address) -> str:
        name = self.labels.of(at).name
        return f"{name} ({at})" if name else str(at)


@dataclass
class Fault:
    sort: str
    at: Address
    text: Message
    mend: Mend = field(default_factory=dict)
    """The likely correction. It is empty where none can be told."""
    others: list[Address] = field(default_factory=list)
    """Further cells with the same fault."""
    intent: Message | None = None
    """A sign that the author meant it so. It is then no finding."""


@dataclass(frozen=True)
class Shown:
    """A value in a message."""

    value: Content
    unit: str = ""
    digits: int = 5

    def in_language(self, language: Language) -> str:
        if isinstance(self.value, float):
            return f"{typeset(significant(self.value, self.digits), language)} {self.unit}".strip()
        if isinstance(self.value, Failure):
            return self.value.text
        text = " ".join(str(self.value or "").split())
        return f"“{text[:_LONGEST_TEXT]}{'…' * (len(text) > _LONGEST_TEXT)}”"


def cells_listed(cells: Sequence[Address], known_tab: str = "") -> Message:
    return listed([cell.place.cell if cell.tab == known_tab else str(cell) for cell in cells[:12]], len(cells))
