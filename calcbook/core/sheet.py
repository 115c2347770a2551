"""The sheet, as a method writes it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from calcbook.core.animations import Animation
from calcbook.core.body import Adopted
from calcbook.core.charts import Chart, Plan, Sketch
from calcbook.core.conditions import ALWAYS, NEVER, Condition, filled
from calcbook.core.described import described_table
from calcbook.core.dimensions import DefinitionError
from calcbook.core.entries import text_of
from calcbook.core.errors import Abandoned, Unreadable
from calcbook.core.evaluation import value_of
from calcbook.core.expressions import Expr
from calcbook.core.inputs import lacking_rows
from calcbook.core.ledger import Ledger
from calcbook.core.names import no_such_tab, wrong_kind
from calcbook.core.profiles import Profile
from calcbook.core.project import Entry, Project, TypedTable
from calcbook.core.remarks import Remark
from calcbook.core.results import Calculation, Depiction, Section, with_all_behind
from calcbook.core.rows import Rows
from calcbook.core.scheme import Scheme
from calcbook.core.scope import Scope
from calcbook.core.trail import Fork
from calcbook.core.variables import Rules, Table, Value, Variable, ancestry, variables_in
from calcbook.core.verdicts import Check
from calcbook.messages import Message

if TYPE_CHECKING:
    from calcbook.core.run import Run


class Sheet(Scope):
    def __init__(self, calculation: Calculation, run: Run) -> None:
        super().__init__(Ledger(calculation, run))
        self._calculation = calculation
        self._run = run

    def section(self, title: str) -> None:
        """A heading over what follows."""
        self._calculation.parts.append(Section(title))

    def draw(self, figure: Chart | Plan | Profile | Sketch | Scheme, *, main: bool = False) -> None:
        """A `main` figure is in the body of the report, and any other in the appendix."""
        self._calculation.parts.append(figure)
        if main:
            self._calculation.main_parts.append(figure)

    def depict(self, part: Depiction | None = None, *, chapter: Depiction | None = None) -> None:
        """`part` gives what this sheet adds to the scheme of the whole system, and `chapter` its own first figure.

        Both are called when the run is finished.
        """
        self._calculation.depiction, self._calculation.chapter_scheme = part, chapter

    def animate(self, animations: Callable[[], Iterable[Animation]]) -> None:
        """What the web page plays. It is called only when that page is written, so nothing else pays for frames."""
        self._calculation.animations = animations

    def adopt(
        self,
        item: str,
        text: str,
        /,
        *,
        governing: Sequence[Check | Variable] = (),
        when: Expr | None = None,
        in_short: Message | None = None,
        **values: object,
    ) -> None:
        """A row of the report's table of the adopted design, and the closing words of the chapter.

        `item` names the thing, and `text` gives its size, with no full stop. It is left out where `when` does not
        hold, or where one of its figures has no value. Where the text is long, the first page prints `in_short`.
        """
        self._calculation.adopted.append(Adopted(item, Remark("note", text, values, when), governing, in_short))

    def notice(self, message: Message) -> None:
        """A word on what was typed, rather than on the design. It is in every output, and should name the sheet."""
        self._calculation.notices.append(message)

    def table(
        self, name: str, title: str, *, least_rows: int = 1, default_rows: str | None = None, own_tab: str = ""
    ) -> Rows:
        """A table that the user fills in. With `least_rows=0` or `default_rows` (CSV text) it may be left out.

        A table that is often long, such as a survey, has a tab of its own. `own_tab` is a word or two for its name.
        """
        tab = self._calculation.tab
        typed = self._calculation.typed.tables.get(name, TypedTable())
        if not len(typed):
            is_on_own_tab = bool(typed.place.cell) and typed.place.tab != tab
            typed = TypedTable(typed.place if is_on_own_tab else self._calculation.typed.kind_place)
        if default_rows is not None and not len(typed):
            typed = described_table(tab, default_rows)
        table = Table(name, title, len(typed), tab, is_input=True, optional=not least_rows or default_rows is not None)
        table.least_rows = least_rows
        self._calculation.trail.append(table)
        table.own_tab = own_tab
        first_column = next(iter(typed.columns.values()), None)
        table.row_places = [entry.place for entry in first_column.entries] if first_column else []
        if len(typed) < least_rows:
            self._run.record(tab, lacking_rows(table, self._calculation.typed, least_rows))
            self._calculation.is_past_a_stop = True  # the kind counts on these rows
        return self._add(table, typed)

    def result_table(self, name: str, title: str, size: int, *, hidden: bool = False) -> Rows:
        """A table of `size` rows that holds only steps and solver values."""
        table = Table(name, title, size, self._calculation.tab, hidden=hidden)
        return self._add(table, self._calculation.typed.tables.get(name))

    def is_filled(self, *keys: str) -> bool:
        """Whether something is typed for one of these single values."""
        return self.is_typed(filled(*keys))

    def is_typed(self, condition: Condition) -> bool:
        """Ask only to decide which inputs there are. The live sheet says "run again" if the answer may change."""
        self._calculation.trail.append(Fork(condition))
        return condition.holds(self._calculation.typed)

    def infer(
        self, key: str, description: str, options: Sequence[str], likely: Mapping[str, Condition], *, help: str = ""
    ) -> Variable:
        """A choice that, if left empty, is the first `likely` option whose condition holds, or else the first option.

        It is then written out as made.
        """
        taken, rest = {}, ALWAYS
        for option, condition in likely.items():
            taken[option], rest = rest & condition, rest & ~condition
        taken[options[0]] = taken.get(options[0], NEVER) | rest
        rules = Rules(optional=True, options=tuple(options), likely=tuple(taken.items()))
        choice = self._text(key, description, None, rules, help)
        if not choice.stored and not choice.refused:
            option = next(option for option, condition in taken.items() if condition.holds(self._calculation.typed))
            choice.stored, choice.entries = option, [Entry(option, choice.entries[0].place)]
        return choice

    def source(self, key: str, description: str, kinds: Sequence[str] = (), *, help: str = "") -> Calculation:
        """The calculation whose tab the user names. Its values and columns can be used in live formulas."""
        return self.source_at(self.source_name(key, description, kinds, help=help), kinds)

    def source_name(self, key: str, description: str, kinds: Sequence[str] = (), *, help: str = "") -> Variable:
        """The input of `source` alone. The sheet that it names is not calculated until `source_at`."""
        return self._text(key, description, None, Rules(source_kinds=tuple(kinds)), help)

    def optional_source(
        self,
        key: str,
        description: str,
        kinds: Sequence[str] = (),
        *,
        default: str | None = None,
        is_extra: bool = False,
        help: str = "",
    ) -> Calculation | None:
        """With `is_extra`, this sheet does without a source that nobody has filled in."""
        rules = Rules(optional=True, source_kinds=tuple(kinds), is_extra=is_extra)
        name = self._text(key, description, default, rules, help)
        typed = self.project.sheet(tab := self.read_text(name))
        if is_extra and typed and typed.skipped:
            self.warn(None, "“{tab}” is not filled in, so its data are left out here.", tab=typed.tab)
            return None
        if is_extra and tab and typed is None:
            self._run.refuse(name, no_such_tab(tab, self.project, is_extra=True).at(name.place(0)))
            raise Abandoned
        return self.source_at(name, kinds) if tab else None

    def source_at(self, name: Variable, kinds: Sequence[str] = (), row: int = 0, *, stage: str = "") -> Calculation:
        """The calculation whose tab a text input, or a row of a text column, names. For `stage`, see `neighbour`."""
        self._read(name)
        try:
            source = self._calculated(name.at_row(row), stage)
            if kinds and source.kind.name not in kinds:
                raise wrong_kind(source.tab, source.kind.name, kinds)
        except Unreadable as error:
            self._run.refuse(name, error.at(name.place(row)))
            raise Abandoned from None
        self._calculation.sources.append(source)
        return source

    def neighbour(self, tab: str, *, stage: str = "") -> Calculation:
        """A calculation that belongs with this one, though no input here names it.

        A kind may `yield` the names of its stages. With `stage`, the other sheet is calculated only that far, and
        the rest of it may use this sheet's results.
        """
        try:
            source = self._calculated(tab, stage)
        except Unreadable as error:
            self._run.record(self._calculation.tab, error.at(self._calculation.typed.kind_place))
            raise Abandoned from None
        if source not in self._calculation.sources:
            self._calculation.sources.append(source)
        return source

    def tabs_naming(self, tab: str, kind: str, key: str) -> list[str]:
        """The sheets of a kind on which `tab` is typed under `key`. None of them is calculated for this."""
        named = self.project.sheet(tab)
        return [
            typed.tab
            for typed in self.project.sheets
            if typed.kind == kind and key in typed.rows and self.project.sheet(_as_tab(typed.rows[key].entry)) is named
        ]

    def __getitem__(self, key: str) -> Variable:
        """A single value that this sheet has already asked for or calculated."""
        return self._calculation[key]

    def others(self, kind: str, *, earlier_only: bool = False) -> list[Calculation]:
        """The project's other calculations of a kind, to compare with. This sheet then rests on them.

        Call it last, since they may link to this sheet. One that must still wait for this sheet is left out.
        With `earlier_only`, none is calculated for the sake of the comparison, and this sheet does not rest on them.
        """
        found = []
        for typed in self.project.sheets:
            if typed.kind == kind and (not earlier_only or self._run.is_finished(typed.tab)):
                with suppress(Abandoned):
                    other = self._run.started(typed.tab)
                    if not self._run.is_finished(other.tab):
                        self._run.begin_with(self._calculation.tab)
                    elif other.tab not in self._run.failed:
                        found.append(other)
        if not earlier_only:
            self._calculation.linked_tabs.update(dict.fromkeys(other.tab for other in found))
        return found

    def tabs_of(self, kind: str) -> list[str]:
        return [typed.tab for typed in self.project.sheets if typed.kind == kind]

    def repeats_within(self, share: float) -> None:
        """Declare that the solver magnifies rounding, so another computer repeats its results only this closely."""
        self._calculation.accuracy = max(self._calculation.accuracy, share)

    def hand_over(self, model: object) -> None:
        """Give the calculations that name this one as their source something to work on, such as a solved network."""
        self._calculation.model = model

    def model_of(self, source: Calculation) -> Any:
        """What a source hands over. From here on, this sheet is out of date when any input behind it changes.

        A link need not be followed here: it is live, so the input that holds it changes with it.
        """
        for each in with_all_behind([source.tab], self._run.started, by_links=False).values():
            self._calculation.watched += [value for value in each.variables() if value.role == "input"]
        return source.model

    # Python sees a value only through these, so the workbook always knows when to say "run again".

    def read(self, expression: Expr) -> float:
        """A number in SI, for a solver; NaN if it has no value."""
        self._ledger.abandon_if_refused()
        return float(self._read(expression))

    def read_column(self, column: Variable) -> np.ndarray:
        self._ledger.abandon_if_refused()
        return np.array(self._read(column), dtype=float)

    def read_texts(self, column: Variable) -> list[str]:
        self._ledger.abandon_if_refused()
        return list(self._read(column))

    def read_text(self, expression: Expr) -> str:
        """A choice or text, to decide which inputs and steps there are. To pick a formula, `select` stays live."""
        self._calculation.trail.append(Fork(expression))
        return str(self._read(expression))

    def holds(self, condition: Expr) -> bool:
        self._calculation.trail.append(Fork(condition))
        return bool(self._read(condition) == 1)

    def room_for(self, needed: Expr, spare: float) -> int:
        """A count of at least `needed`, with a `spare` share more so that the workbook stays live as it grows."""
        self._ledger.abandon_if_refused()
        count = math.ceil(value_of(needed) * (1 + spare))
        self._read(needed <= count)
        return count

    @property
    def project(self) -> Project:
        """All that was typed, for a kind that runs others again with `calculate_tab`."""
        return self._run.project

    @property
    def is_rehearsal(self) -> bool:
        """A kind that `revises` is first calculated alone, and nothing of that is kept but what it gives `revise`."""
        return self._run.is_rehearsal

    def revise(self, project: Project, found: object) -> None:
        """Ends a rehearsal. The run and its outputs are of `project`, and this sheet gets `found` as `rehearsed`."""
        self._run.project, self._run.rehearsed[self._calculation.tab] = project, found

    @property
    def rehearsed(self) -> Any:
        return self._run.rehearsed.get(self._calculation.tab)

    @property
    def outlining(self) -> bool:
        """Only the keys and formulas are wanted, for a template or the help, so a slow solver may be passed over."""
        return self._run.outlining

    @property
    def wants_advice(self) -> bool:
        """False where a study runs this sheet again, so that a slow search for a cure may be passed over."""
        return not self._run.trusted and not self._run.outlining

    @property
    def calculation(self) -> Calculation:
        """This sheet as far as it has come, for a search for cures."""
        return self._calculation

    def calculated_again(self, project: Project, tab: str = "") -> Calculation | None:
        """This sheet, or an unfinished `tab`, with the changes that `project` makes to it; nothing if they are refused.

        The sheets that are finished stay as they are.
        """
        return self._run.again(project, tab or self._calculation.tab)

    @property
    def executor(self) -> Executor | None:
        """The caller's choice for work in parallel, if any."""
        return self._run.executor

    def progress(self, share: float, task: str = "") -> None:
        """Tell whoever is waiting how far a long solver has come."""
        self._run.progress(task or self._calculation.tab, share)

    def _calculated(self, tab: str, stage: str) -> Calculation:
        return self._run.at_stage(tab, stage) if stage else self._run.finished(tab)

    def _read(self, expression: Expr) -> Value:
        failed = self._calculation.tab in self._run.failed
        if failed and any(variable.refused for variable in ancestry(*variables_in(expression))):
            raise Abandoned
        self._calculation.watched.append(expression)
        return value_of(expression)

    def _add(self, table: Table, typed: TypedTable | None) -> Rows:
        if table.name in self._calculation.tables:
            raise DefinitionError(f"The table {table.name!r} is defined twice")
        self._calculation.tables[table.name] = table
        self._calculation.parts.append(table)
        return Rows(Ledger(self._calculation, self._run, table, typed), table)


def _as_tab(entry: Entry) -> str:
    return text_of(entry.value) if isinstance(entry.value, str | float) else ""
