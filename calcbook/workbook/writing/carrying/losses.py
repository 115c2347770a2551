"""What turns out, while a workbook is written, to need a row or a notice. The workbook is then written again."""

from __future__ import annotations

from dataclasses import dataclass, field

from calcbook.core.spreadsheet.cells import Address
from calcbook.messages import Message, listed

NOT_MOVED = Message("it would give another value in the new layout")
NOT_READ = Message("it could not be read")
GIVES_TEXT = Message("it gives a text where a number is needed")
READS_NOTHING = Message("it reads a cell that the output does not have")
CONVERTS = Message("its link converts a unit, and so must lead straight to its source")
IS_RESULT = Message("this is a result, which calcbook calculates itself")
TOO_LONG = Message("it would be too long for Excel")
_DAMAGED = Message(
    "A part of the workbook is damaged, so your own sheets come back with their values, formulas and comments only, "
    "and no pictures or charts are copied. Open the input in Excel, save it under a new name, and run that file."
)


class Ungraftable(Exception):
    """A part of the input that is to be copied cannot be read."""


@dataclass
class Losses:
    rows: set[tuple[str, str]] = field(default_factory=set)
    """Results, by tab and key, that these choices do not calculate but that the user's work refers to."""
    formulas: dict[Address, Message] = field(default_factory=dict)
    """Those that are not kept, each with the reason."""
    broken: dict[str, list[str]] = field(default_factory=dict)
    """By tab, the places whose formulas read a cell that is gone."""
    uncalculated: dict[str, list[str]] = field(default_factory=dict)
    is_damaged: bool = False
    """A part of the file that only the graft reads is damaged."""
    others: list[Message] = field(default_factory=list)

    def notices(self) -> list[Message]:
        groups: dict[tuple[str, Message], list[str]] = {}
        for at, reason in self.formulas.items():
            groups.setdefault((at.tab, reason), []).append(at.place.cell)
        not_kept = "Sheet “{tab}”, {cells}: the formula could not be kept, since {reason}."
        broken = "Sheet “{tab}”, {cells}: this refers to a cell that the output does not have, and now shows #REF!."
        waiting = (
            "Sheet “{tab}”, {cells}: calcbook cannot calculate this formula. It is kept, and has no value until the "
            "output is opened in a spreadsheet program."
        )
        return [
            *(Message(not_kept, tab=tab, cells=listed(cells), reason=why) for (tab, why), cells in groups.items()),
            *(Message(broken, tab=tab, cells=listed(cells)) for tab, cells in self.broken.items()),
            *(Message(waiting, tab=tab, cells=listed(cells)) for tab, cells in self.uncalculated.items()),
            *self.others,
            *([_DAMAGED] if self.is_damaged else []),
        ]

    def carried_over(self) -> Losses:
        """What the next writing starts from. The rest it finds again, if it still holds."""
        return Losses(set(self.rows), dict(self.formulas), is_damaged=self.is_damaged)

    @property
    def outline(self) -> tuple[object, ...]:
        return self.rows, [*map(str, self.notices())]
