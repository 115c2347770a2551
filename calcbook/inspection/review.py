"""The review report: the findings, and then the workbook's formulas as mathematics."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from calcbook.core.spreadsheet.cells import Address
from calcbook.inspection.findings import Finding, as_typed
from calcbook.inspection.formulas import DOWN, Formula
from calcbook.inspection.mathematics import Typeset, symbol_of, typeset_formula
from calcbook.inspection.subject import Fault, Subject
from calcbook.messages import Language

MOST_FINDINGS, MOST_FORMULAS, MOST_INPUTS = 100, 400, 80
"""That are printed. The inputs count for each sheet."""
_LONGEST_TYPED, _EXAMPLES_TRIED, _MOST_LISTED = 300, 10, 4


@dataclass(frozen=True)
class PrintedFinding:
    finding: Finding
    formula: Typeset | None
    likely: Typeset | None
    typed: str
    """What the cell contains, if that is no formula."""


@dataclass(frozen=True)
class Step:
    cells: str
    label: str
    example: str
    """In a run, the cell whose values are put in."""
    typed: str
    formula: Typeset
    findings: list[int]


@dataclass
class Chapter:
    tab: str
    is_hidden: bool
    inputs: list[tuple[str, str, str, str]] = field(default_factory=list)
    """Each with its cell, description, symbol and value."""
    steps: list[Step] = field(default_factory=list)
    left_out: int = 0


def printed_findings(
    subject: Subject, faults: Sequence[Fault], findings: Sequence[Finding], language: Language
) -> list[PrintedFinding]:
    model, printed = subject.model, []
    for fault, finding in zip(faults[:MOST_FINDINGS], findings, strict=False):
        own, mend = model.formulas.get(fault.at), fault.mend.get(fault.at)
        likely = model.formula(mend, fault.at) if isinstance(mend, str) else None
        printed.append(
            PrintedFinding(
                finding,
                typeset_formula(subject, own, model.values[fault.at], language) if own else None,
                typeset_formula(subject, likely, model.tried(likely), language) if likely else None,
                "" if own else subject.shown(fault.at, model.values[fault.at], 10).in_language(language),
            )
        )
    return printed


def chapters(subject: Subject, faults: Sequence[Fault], language: Language) -> list[Chapter]:
    model, labels = subject.model, subject.labels
    found = {tab: Chapter(tab, sheet.is_hidden) for tab, sheet in model.source.sheets.items()}
    numbers: dict[Address, list[int]] = {}
    for number, fault in enumerate(faults[:MOST_FINDINGS], 1):
        numbers.setdefault(fault.at, []).append(number)
    groups = _in_reading_order(_like_formulas(subject))
    # Each sheet gets its share of the room, so that a long one does not push the others out.
    counts = Counter(group[0].at.tab for group in groups).values()
    fitting = (most for most in range(MOST_FORMULAS, 0, -1) if sum(min(each, most) for each in counts) <= MOST_FORMULAS)
    share = next(fitting, 1)
    for group in groups:
        chapter = found[group[0].at.tab]
        if len(chapter.steps) >= share:
            chapter.left_out += 1
            continue
        chapter.steps.append(_step(subject, group, numbers, language))
    named = (node for node in model.graph.readers if isinstance(node, Address) and model.is_typed_number(node))
    for at in sorted(named, key=lambda at: (at.column, at.row)):
        inputs = found[at.tab].inputs
        sheet = model.source.sheets[at.tab]
        if sheet.is_laid_out and at[1:] not in sheet.singles:
            continue
        if len(inputs) < MOST_INPUTS and labels.is_single(at):
            value = subject.shown(at, model.values[at], 10).in_language(language)
            inputs.append((at.place.cell, labels.of(at).description, symbol_of(subject, at), value))
    return [chapter for chapter in found.values() if chapter.steps or chapter.inputs]


def _step(subject: Subject, group: list[Formula], numbers: dict[Address, list[int]], language: Language) -> Step:
    values, first, last = subject.model.values, group[0].at, group[-1].at
    # The first of a run often shows little: a zero, or a running total of one cell.
    usual = (each for each in group[:_EXAMPLES_TRIED] if each.general == group[-1].general and values[each.at])
    shown = next(usual, group[0])
    label, text = subject.labels.of(shown.at), as_typed(shown.text)
    example = language("{count} like formulas, shown for {cell}", count=len(group), cell=shown.at.place.cell)
    is_one_quantity = first != last and label[:2] == subject.labels.of(last)[:2]
    return Step(
        cells=_cells_of(group),
        label=(label.description or label.symbol) if is_one_quantity else label.name,
        example="" if first == last else example,
        typed=text if len(text) <= _LONGEST_TYPED else text[:_LONGEST_TYPED] + "…",
        formula=typeset_formula(subject, shown, values[shown.at], language),
        findings=[number for each in group for number in numbers.get(each.at, ())],
    )


def _cells_of(group: list[Formula]) -> str:
    """A few cells with gaps between them are named one by one."""
    first, last = group[0].at, group[-1].at
    size = (last.row - first.row + 1) * (abs(last.column - first.column) + 1)
    if size == 1 or len(group) < min(size, _MOST_LISTED + 1):
        return ", ".join(each.at.place.cell for each in group)
    return f"{first.place.cell}:{last.place.cell}"


def _in_reading_order(groups: list[list[Formula]]) -> list[list[Formula]]:
    """From the top, but a table column by column."""
    tables: list[list[list[Formula]]] = []
    tab, bottom = "", 0
    for group in groups:
        if group[0].at.tab != tab or group[0].at.row > bottom:
            tables.append([])
            tab, bottom = group[0].at.tab, 0
        tables[-1].append(group)
        bottom = max(bottom, group[-1].at.row)
    return [group for table in tables for group in sorted(table, key=lambda group: group[0].at.column)]


def _like_formulas(subject: Subject) -> list[list[Formula]]:
    """Each run once, and a block of like runs once too. Unlike quantities that share a formula by chance stay apart."""
    groups: dict[object, list[Formula]] = {}
    keys: dict[object, object] = {}
    for at, formula in subject.model.formulas.items():
        run = subject.runs.longest(at)
        if run is not None and run not in keys:
            first, last = run.members[0].at, run.members[-1].at
            is_list = run.axis == DOWN and subject.labels.is_single(first) and subject.labels.is_single(last)
            across = subject.runs.through(first, 1 - run.axis)
            is_block = across is not None and len(across) > 2 and subject.runs.length(last, 1 - run.axis) == len(across)
            keys[run] = None if is_list and len(run) < 6 else (across, run.places[-1]) if is_block else run
        groups.setdefault(formula.origin or keys.get(run) or at, []).append(formula)
    return list(groups.values())
