"""One calculation as a chapter of the body: purpose, drawing, inputs, the steps that decide, results and checks."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from markupsafe import Markup

from calcbook.core.bibliography import Work, citation
from calcbook.core.body import Body
from calcbook.core.figures import printed
from calcbook.core.remarks import Remark
from calcbook.core.results import Calculation, Drawing, Part
from calcbook.core.variables import Table, Variable
from calcbook.report import maths
from calcbook.report.adopted import adopted_lines
from calcbook.report.blocks import Block, ChapterSection
from calcbook.report.chapter_writer import ChapterWriter, Methods
from calcbook.report.checks import unmade_line
from calcbook.report.free_text import text_chapter
from calcbook.report.steps import StepLine, is_shown
from calcbook.report.typesetter import Typesetter

_LONGEST_TABLE = 20


@dataclass(frozen=True)
class Headline:
    description: str
    symbol: Markup
    value: str


@dataclass(frozen=True)
class Shared:
    """What the chapters of one report have in common."""

    typesetter: Typesetter
    methods: Methods
    in_basis: Collection[Variable]
    works: Mapping[Work, int]
    on_paper: bool


class CalculationChapter:
    def __init__(self, calculation: Calculation, number: int, shared: Shared, first_of_kind: int) -> None:
        typesetter = self._typesetter = shared.typesetter
        language = self._language = typesetter.language
        self.calculation, self.number, self.anchor = calculation, number, f"chapter-{number}"
        self.tab, self.kind = calculation.tab, calculation.kind.name
        self.method = language(calculation.kind.title)
        self.title = (
            self.method if self.tab.casefold() in (self.kind, self.method.casefold()) else f"{self.tab}: {self.method}"
        )
        self.is_first_of_kind = first_of_kind == number
        self.purpose = self._purpose(shared.works, first_of_kind)
        self.tally = calculation.tally
        self.checks = [typesetter.check_line(each) for each in calculation.checks if not each.is_passed_test]
        self.unmade = [unmade_line(check, calculation, language) for check in calculation.unmade]
        self.failures = [check for check in self.checks if not check.passed]
        self.warnings = [language(warning) for warning in calculation.warnings]
        self.headlines = [
            Headline(language(value.description), maths.symbol(value.symbol), printed(value, language))
            for value in calculation.values.values()
            if value.headline and is_shown(value)
        ]
        self.adopted = adopted_lines(calculation, language)
        self.printed: list[Part] = []
        """What the appendix need not repeat."""
        self.writer = ChapterWriter(
            calculation, str(number), typesetter, shared.methods, shared.in_basis, on_paper=shared.on_paper
        )
        self.sections = [section for section in self._sections(shared.in_basis) if section.blocks]
        for count, section in enumerate(self.sections, 1):
            section.number = f"{number}.{count}"

    @property
    def closing_words(self) -> str:
        """What is adopted, and how it stands."""
        language, tally = self._language, self.tally
        said = [f"{each.item} – {each.text}." for each in self.adopted]
        if tally.failed and tally.count == 1:
            said.append(language("The design fails its check, and must be changed."))
        elif tally.failed:
            said.append(
                language(
                    "The design fails {failed} of {count} checks, and must be changed.",
                    failed=tally.failed,
                    count=tally.count,
                )
            )
        if tally.solver_failed:
            said.append(language("The calculation fails its own tests, so its results must not be used."))
        if tally.unmade:
            said.append(language("Not checked: {unmade} of {count}.", unmade=tally.unmade, count=tally.count))
        return " ".join(said)

    def _purpose(self, works: Mapping[Work, int], first_of_kind: int) -> str:
        language, kind = self._language, self.calculation.kind
        if not self.is_first_of_kind and not kind.is_open:
            return language("The purpose and the method are the same as in chapter {number}.", number=first_of_kind)
        cited = citation(kind, works).replace(" ", "\xa0")
        return f"{language(kind.purpose)} {cited}".rstrip()

    def _sections(self, in_basis: Collection[Variable]) -> Iterator[ChapterSection]:
        calculation, language, body = self.calculation, self._language, self.calculation.kind.body
        for chapter in self._typesetter.results.project.details.chapters:
            if chapter.within == self.tab:
                text = text_chapter(chapter, self.number, self._typesetter.results, language, self.writer.figures)
                yield ChapterSection(
                    text.title or language("Description"), [Block("text", text)], is_headed=bool(text.title)
                )
        if body is None:
            yield self._section("Inputs", self._given(in_basis, with_defaults=True))
            self.printed += calculation.parts
            yield from self.writer.sections(calculation.parts)
        else:
            yield self._section("Inputs", self._given(in_basis, with_defaults=False))
            yield self._section("Drawing", self._figures())
            yield self._section("Calculation", self.writer.steps(list(self._deciding(body)), numbered=True))
            yield self._section("Results", [*self._tables(body), *self._notes()])
        used = (symbol for check in self.checks for symbol in check.symbols)
        yield self._section("Checks", [Block("checks", self.checks)] * bool(self.checks) + self.writer.symbols(used))
        yield self._section("Adopted design", [Block("adopted", self)] * bool(self.adopted))

    def _section(self, title: str, blocks: list[Block]) -> ChapterSection:
        return ChapterSection(self._language(title), blocks, is_headed=False)

    def _figures(self) -> list[Block]:
        figures = [part for part in self.calculation.main_parts if isinstance(part, Drawing)]
        self.printed += figures
        return [block for figure in figures for block in self.writer.figure(figure)]

    def _notes(self) -> list[Block]:
        notes = [part for part in self.calculation.main_parts if isinstance(part, Remark) and part.is_active]
        self.printed += notes
        return [self.writer.note(note) for note in notes]

    def _given(self, in_basis: Collection[Variable], *, with_defaults: bool) -> list[Block]:
        inputs = [
            each
            for each in self.calculation.values.values()
            if each.role == "input" and self._typesetter.is_listed(each) and each not in in_basis
            if with_defaults or not each.defaulted
        ]
        self.printed += inputs
        return self.writer.inputs(set(inputs))

    def _deciding(self, body: Body) -> Iterator[StepLine]:
        for name in body.steps:
            table, _, key = name.rpartition(".")
            holder = self.calculation.tables.get(table)
            variable = (holder.columns if holder else {} if table else self.calculation.values).get(key)
            if variable is None or variable.role == "input":
                continue
            if table:
                line = self.writer.worked_step(variable, named=True)
            else:
                line = self._typesetter.step_line(variable) if is_shown(variable) else None
            if line is not None and not line.is_idle:
                self.printed.append(variable)
                yield line

    def _tables(self, body: Body) -> Iterator[Block]:
        for name, keys in body.tables.items():
            table = self.calculation.tables.get(name)
            if table is None or not table.size:
                continue
            failed = [
                check.rows.key for check in self.writer.checks_on(table) if check.rows is not None and not check.passed
            ]
            rows = (
                None if table.printed_whole else self._governing_rows(table, body.most_rows.get(name, _LONGEST_TABLE))
            )
            shown = list(dict.fromkeys([*(keys or table.columns), *failed]))
            if rows is None or rows:
                yield from self.writer.table(table, keys=shown, rows=rows)
            columns = self.writer.printed_columns(table)
            is_worked = all(
                each.role != "step" or each.sort != "number" or id(each) in map(id, self.printed) for each in columns
            )
            # Only the appendix prints the user's own columns.
            is_whole = rows is None and not table.extra_columns and all(each.key in shown for each in columns)
            if is_whole and is_worked:
                self.printed.append(table)

    def _governing_rows(self, table: Table, most: int) -> list[int] | None:
        """Nothing for a table that is short enough to print whole."""
        if len(table.printed_rows or range(table.size)) <= most:
            return None
        checks = [check for check in self.writer.checks_on(table) if check.applies]
        worst = [check.worst_position for check in checks if check.rank is not None or not check.passed]
        failing = [row for check in checks if check.failing_rows for row in check.failing_rows.rows]
        rows = list(dict.fromkeys([*worst, *failing]))[:most]
        return sorted(rows)
