"""What turns out, while a workbook is written, to need a row or a notice. The workbook is then written again."""

from __future__ import annotations

from dataclasses import dataclass, field

from calcbook.core.spreadsheet.cells import Address
from calcbook.messages import Message, listed

NOT_MOVED = Message("it would give another value in the new layout")
NOT_READ = Message("it could not be read")
GIVES_TEXT = Message("it gives a text where a number belongs")
READS_NOTHING = Message("it reads a cell that the output does not have")
TOO_LONG = Message("it would be too long for Excel")


@dataclass
class Losses:
    rows: set[tuple[str, str]] = field(default_factory=set)
    """Results, by tab and key, that these choices do not calculate but that the user's work refers to."""
    formulas: dict[Address, Message] = field(default_factory=dict)
    """Those that come back as values, each with the reason."""
    broken: dict[str, list[str]] = field(default_factory=dict)
    """By tab, the places whose formulas read a cell that is gone."""
    uncalculated: dict[str, list[str]] = field(default_factory=dict)
    others: list[Message] = field(default_factory=list)

    def notices(self) -> list[Message]:
        groups: dict[tuple[str, Message], list[str]] = {}
        for at, reason in self.formulas.items():
            groups.setdefault((at.tab, reason), []).append(at.place.cell)
        as_value = "Sheet “{tab}”, {cells}: the formula comes back as its value, since {reason}."
        broken = "Sheet “{tab}”, {cells}: this refers to a cell that the output does not have, and now shows #REF!."
        waiting = (
            "Sheet “{tab}”, {cells}: calcbook cannot calculate this formula. It is kept, and has no value until the "
            "output is opened in a spreadsheet program."
        )
        return [
            *(Message(as_value, tab=tab, cells=listed(cells), reason=why) for (tab, why), cells in groups.items()),
            *(Message(broken, tab=tab, cells=listed(cells)) for tab, cells in self.broken.items()),
            *(Message(waiting, tab=tab, cells=listed(cells)) for tab, cells in self.uncalculated.items()),
            *self.others,
        ]

    def carried_over(self) -> Losses:
        """What the next writing starts from. The rest it finds again, if it still holds."""
        return Losses(set(self.rows), dict(self.formulas))

    @property
    def outline(self) -> tuple[object, ...]:
        return self.rows, [*map(str, self.notices())]
