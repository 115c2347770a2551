"""The faults of a workbook, ranked by their effect and put into words."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from calcbook.core.figures import significant
from calcbook.core.spreadsheet.cells import Address, Failure
from calcbook.inspection.effects import Effect, Effects, Move
from calcbook.inspection.faults import TITLES, circles, empty_cells, errors, faults_in, hidden_cells, stored_values
from calcbook.inspection.model import UNKNOWN, Value
from calcbook.inspection.subject import Fault, Shown, Subject, cells_listed
from calcbook.messages import Language, Message, Plural, listed

_IN_OUR_GUARDS = ("CELL", "SHEET", "SHEETS", "ISFORMULA", "INDIRECT", "LOOKUP")


@dataclass(frozen=True)
class Finding:
    cell: str
    """As `Sheet!B7`."""
    sort: str
    title: str
    label: str
    """What the cell is called in the workbook; "" if nothing was found."""
    text: str
    formula: str
    """With its equals sign; "" for a typed value."""
    likely: str
    """The formula or number that was probably meant; "" where that cannot be told."""
    effects: tuple[str, ...]
    line: str
    """All of it in one line."""
    other_cells: tuple[str, ...]
    moves: tuple[dict[str, Any], ...]
    """The effects as figures: each with `cell`, `label`, `unit`, `before` and `after`."""


def ranked_faults(subject: Subject) -> list[tuple[Fault, Effect]]:
    effects = Effects(subject)
    found = [(fault, effects.of(fault)) for fault in faults_in(subject)]
    cured = {
        node
        for fault, effect in found
        if fault.sort != errors.SORT and not fault.intent
        for node, value in effect.changed.items()
        if isinstance(subject.model.values.get(node), Failure) and not isinstance(value, Failure)
    }
    cured |= {at for fault, effect in found if fault.sort == empty_cells.SORT for at in effect.reached}
    # An error that the mend of another fault removes, or that follows from an empty cell, is an effect of that fault.
    found = [(fault, effect) for fault, effect in found if fault.sort != errors.SORT or fault.at not in cured]
    numbers = subject.model.source.numbers

    def rank(fault: Fault, effect: Effect) -> tuple[float, int, Address]:
        is_fatal = fault.sort in (errors.SORT, circles.SORT) or isinstance(subject.model.values[fault.at], Failure)
        is_blank = fault.sort == empty_cells.SORT and not effect.is_calculated
        return -max(effect.weight, 2.0 * is_fatal, 0.5 * is_blank), numbers[fault.at.tab], fault.at

    return sorted(found, key=lambda each: rank(*each))


def finding_of(subject: Subject, fault: Fault, effect: Effect, language: Language) -> Finding:
    formula, mend = subject.model.formulas.get(fault.at), fault.mend.get(fault.at)
    likely = as_typed(mend) if isinstance(mend, str) else "" if mend is None else language.number(significant(mend, 12))
    text = language(fault.text)
    if fault.others:
        text += " " + language("The same is true of {cells}.", cells=cells_listed(fault.others, fault.at.tab))
    if fault.intent:
        text += " " + language(fault.intent)
    effects = tuple(map(language, _told(subject, fault, effect)))
    advice = [language("Likely correction: {formula}", formula=likely)] if likely and not fault.intent else []
    title = language(TITLES[fault.sort])
    return Finding(
        cell=str(fault.at),
        sort=fault.sort,
        title=title,
        label=subject.labels.of(fault.at).name,
        text=text,
        formula=as_typed(formula.text) if formula else "",
        likely=likely,
        effects=effects,
        line=" ".join(" ".join([f"{fault.at}: {title}.", text, *effects, *advice]).split()),
        other_cells=tuple(map(str, fault.others)),
        moves=tuple(_as_data(subject, move) for move in effect.moves),
    )


def as_typed(formula: str) -> str:
    return "=" + re.sub(r"_xl[a-z]+\.", "", formula)


def _told(subject: Subject, fault: Fault, effect: Effect) -> Iterator[Message]:
    if effect.moves and fault.sort == hidden_cells.SORT:
        yield Message("Without the hidden cells:")
    elif effect.moves and fault.intent:
        yield Message("With the usual formula:")
    elif effect.moves:
        yield Message("Calculated again:") if fault.sort == stored_values.SORT else Message("With the correction:")
    yield from (_move(subject, move) for move in effect.moves)
    if effect.stops_at:
        text = "The effect on {cells}, and on what follows from there, could not be calculated."
        yield Message(text, cells=cells_listed(effect.stops_at))
    elif effect.is_calculated and not effect.moves and fault.sort != hidden_cells.SORT:
        yield Message("With the present inputs, no result changes.")
    if effect.dependents:
        names = listed([subject.named(at) for at in effect.dependents])
        yield Message("The effect was not calculated. These results depend on the cell: {results}.", results=names)


def _move(subject: Subject, move: Move) -> Message:
    at, before, after = move
    name, digits = subject.named(at), 4
    if before is UNKNOWN:
        return Message("{result} becomes {after}.", result=name, after=subject.shown(at, after, digits))
    if type(before) is float and type(after) is float:
        digits = next((each for each in range(4, 12) if significant(before, each) != significant(after, each)), 12)
    values = {"result": name, "before": subject.shown(at, before, digits), "after": subject.shown(at, after, digits)}
    if type(before) is not float or type(after) is not float or before * after <= 0:
        return Message("{result} changes from {before} to {after}.", **values)
    share = 100 * (after - before) / abs(before)
    sign = "+" * (share > 0)
    return Message(
        "{result} changes from {before} to {after} ({sign}{share}).", **values, sign=sign, share=Shown(share, "%", 2)
    )


def _as_data(subject: Subject, move: Move) -> dict[str, Any]:
    def plain(value: Value) -> object:
        return (
            None
            if value is UNKNOWN
            else value.text
            if isinstance(value, Failure)
            else str(value)
            if isinstance(value, str)
            else value
        )

    label = subject.labels.of(move.at)
    return {
        "cell": str(move.at),
        "label": label.name,
        "unit": label.unit,
        "before": plain(move.before),
        "after": plain(move.after),
    }


def not_examined(subject: Subject) -> Iterator[Message]:
    model = subject.model
    if not model.formulas:
        yield Message("The workbook has no formulas, so none of its numbers could be examined.")
    if model.source.has_macros:
        yield Message("The workbook has macros. They were not run and not examined.")
    by_cause: dict[str, list[Address]] = defaultdict(list)
    ours, sheets = 0, model.source.sheets
    for at, what in sorted(model.obstacles.items()):
        if sheets[at.tab].is_laid_out and what.values.get("name") in _IN_OUR_GUARDS:
            ours += 1
        else:
            by_cause[str(what)].append(at)
    if ours:
        text = "Links and status lines on calcbook's own sheets that were not calculated again: {count}."
        yield Message(text, count=ours)
    for cells in by_cause.values():
        text = "These formulas were not calculated again, because they use {what}: {cells}."
        yield Message(text, what=model.obstacles[cells[0]], cells=cells_listed(cells))
    if model.source.iterates and model.circular:
        cells = sorted(node for node in model.circular if isinstance(node, Address))
        text = (
            "The workbook is set to iterate. These formulas refer to each other and were not calculated again: {cells}."
        )
        yield Message(text, cells=cells_listed(cells))
    if model.uncalculated:
        cells = sorted(node for node in model.uncalculated if isinstance(node, Address))
        text = "These formulas were not calculated again, because they depend on a value that is not known: {cells}."
        yield Message(text, cells=cells_listed(cells))
    theirs = (at for at in model.formulas if not sheets[at.tab].is_laid_out)
    if unstored := sum(model.stored[at] is None and model.values[at] != "" for at in theirs):
        text = Plural(
            "{count} formula has no stored value in the file, so there was no value to compare.",
            "{count} formulas have no stored values in the file, so there were no values to compare.",
        )
        yield Message(text, count=unstored)


def summary(subject: Subject, findings: int, intended: int) -> Iterator[Message]:
    model = subject.model
    skipped = len({*model.obstacles, *model.uncalculated, *model.circular} & model.formulas.keys())
    yield (
        Message(Plural("{count} finding.", "{count} findings."), count=findings) if findings else Message("No finding.")
    )
    yield Message(
        "Formulas calculated again: {done} of {all}.", done=len(model.formulas) - skipped, all=len(model.formulas)
    )
    if intended:
        yield Message("Differences that seem to be intended, and are listed apart: {count}.", count=intended)
    yield Message(
        "The inspection finds mistakes in a spreadsheet. It does not check the method, the inputs or the units, "
        "so a workbook with no finding may still have a wrong design."
    )
