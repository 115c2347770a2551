"""One calculation in several copies: blocks below each other with the same labels, or sheets that are alike."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from calcbook.core.spreadsheet.cells import Address
from calcbook.inspection.formulas import DOWN, Formula
from calcbook.inspection.runs import Run, filling_rule
from calcbook.inspection.subject import Subject

_FEWEST_COPIES = 3


def odd_copies(subject: Subject) -> Iterator[tuple[Address, Run]]:
    """Each cell that differs from most of its copies, with those as a run."""
    model, labels = subject.model, subject.labels
    in_blocks: dict[object, list[Address]] = defaultdict(list)
    on_sheets: dict[object, list[Address]] = defaultdict(list)
    for at in model.stored:
        if isinstance(at, Address) and not model.source.sheets[at.tab].is_laid_out and model.is_number(at):
            on_sheets[at.row, at.column].append(at)
            if at not in model.formulas or subject.runs.length(at, DOWN) < _FEWEST_COPIES:
                in_blocks[at.tab, at.column].append(at)
    for cells in on_sheets.values():
        if len(cells) >= _FEWEST_COPIES and len({model.cell(at).formula for at in cells}) > 1:
            yield from _odd_among(subject, cells)
    for cells in in_blocks.values():
        if sum(at in model.formulas for at in cells) > 1:
            yield from _odd_among(subject, [at for at in cells if labels.is_single(at)])


def _odd_among(subject: Subject, cells: list[Address]) -> Iterator[tuple[Address, Run]]:
    by_label: dict[object, list[Address]] = defaultdict(list)
    for at in cells:
        if (label := subject.labels.of(at)).name:
            by_label[label.description, label.symbol, label.unit].append(at)
    for copies in (each for each in by_label.values() if len(each) >= _FEWEST_COPIES):
        by_rule: dict[tuple[object, tuple[int, ...], object], list[Formula]] = defaultdict(list)
        for formula in filter(None, map(subject.model.formulas.get, copies)):
            by_rule[filling_rule(formula, DOWN)].append(formula)
        if not by_rule:
            continue
        rule, members = max(by_rule.items(), key=lambda each: len(each[1]))
        if 2 * len(members) > len(copies) and not subject.totals.is_total(members[0].at, DOWN):
            run, usual = Run(DOWN, members, rule[1]), {member.at for member in members}
            yield from ((at, run) for at in copies if at not in usual)
