"""A table, as a method writes it: each input, step and check is a column."""

from __future__ import annotations

from collections.abc import Sequence

from calcbook.core.expressions import Expr, Sort, Term
from calcbook.core.ledger import Ledger
from calcbook.core.lookups import Item, OtherRow, OtherRows, PerRow, Reduction, RowNumber
from calcbook.core.scope import Scope
from calcbook.core.units import unit_named
from calcbook.core.variables import Table, Variable
from calcbook.messages import Message


class Rows(Scope):
    def __init__(self, ledger: Ledger, table: Table) -> None:
        super().__init__(ledger)
        self.table = table

    def __len__(self) -> int:
        return self.table.size

    def __getitem__(self, key: str) -> Variable:
        return self.table[key]

    def ids(self, key: str = "id", description: str = "Name", *, optional: bool = False) -> Variable:
        """The text column that names the rows. No name may come twice."""
        column = self.named_by(self.text(key, description, optional=optional))
        first_rows: dict[str, int] = {}
        for row, name in enumerate(column.stored):
            if name and first_rows.setdefault(name, row) != row:
                first = column.place(first_rows[name]).cell or first_rows[name] + 1
                fault = Message("The id “{name}” is used twice, first at {first}.", name=name, first=first)
                self.refuse(column, fault, Message("Give each row a different id."), row=row)
        return column

    def refuse_cell(self, key: str, row: int, fault: Message, remedy: Message) -> None:
        """As `refuse`, in a column that need not have been asked for."""
        columns = self.table.columns
        self._ledger.refuse(columns.get(key, next(iter(columns.values()))), fault, remedy, row, key)

    def named_by(self, column: Variable) -> Variable:
        """Let a text column name the rows in checks, warnings and links."""
        self.table.label = column
        return column

    def ahead(self, key: str, symbol: str, unit: str = "", *, sort: Sort = "number") -> Variable:
        """A column that a later `step` with the same key defines, so that steps may use it in *other* rows."""
        return self._ledger.promise(Variable(key, symbol, "", unit_named(unit), "step", sort))

    def running_total(self, key: str, symbol: str, description: str, of: Expr, unit: str = "") -> Variable:
        return self.step(key, symbol, description, self.above(self.ahead(key, symbol, unit), 0) + of, unit)

    @property
    def number(self) -> Expr:
        """1 in the first row, 2 in the second, and so on."""
        return RowNumber(self.table)

    def above(self, column: Variable, otherwise: Term | None = None, *, by: int = 1, label: str = "") -> Expr:
        """The value in the row above. In the first row it is `otherwise`, or nothing."""
        rows = [max(row - by, -1) for row in range(len(self))]
        return OtherRow(self.table, column, rows, otherwise, label or f"i−{by}")

    def below(self, column: Variable, otherwise: Term | None = None) -> Expr:
        rows = [row + 1 if row + 1 < len(self) else -1 for row in range(len(self))]
        return OtherRow(self.table, column, rows, otherwise, "i+1")

    def at(self, column: Variable, rows: Sequence[int], label: str, otherwise: Term | None = None) -> Expr:
        """A column of any table, in the row that `rows` gives for each row here (-1: none). `label` is a subscript."""
        return OtherRow(self.table, column, rows, otherwise, label)

    def over(self, column: Variable, rows: Sequence[Sequence[int]], label: str, how: Reduction = "sum") -> Expr:
        """The sum, `max` or `min` of a column of any table, over the rows that `rows` gives for each row here."""
        return OtherRows(self.table, column, rows, how, label)

    def each(self, formulas: Sequence[Term]) -> Expr:
        """A formula of its own for each row."""
        return PerRow(self.table, formulas)

    @staticmethod
    def item(column: Variable, row: int) -> Expr:
        """One row of a column of any table, as a single value; -1 is the last."""
        return Item(column, row)
