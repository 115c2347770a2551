"""The third state of a check: it matters for this design, or its limit was typed, but it could not be made."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from calcbook.core.arithmetic import has_any_value
from calcbook.core.conditions import Condition
from calcbook.core.dimensions import DefinitionError
from calcbook.core.evaluation import value_of
from calcbook.core.expressions import Constant, Expr, Operation
from calcbook.core.functions import all_of, any_of, given
from calcbook.core.ledger import Ledger
from calcbook.core.lookups import count_where, row_tables
from calcbook.core.results import Calculation
from calcbook.core.trail import Fork
from calcbook.core.units import unit_named
from calcbook.core.variables import Variable, ancestry, variables_in
from calcbook.core.verdicts import Check, Gap
from calcbook.messages import Message

if TYPE_CHECKING:
    from calcbook.core.run import Run

_BARE = unit_named("")
_ALWAYS, _NEVER = Constant(True), Constant(False)


def watch_data(ledger: Ledger, check: Check, when: Expr | None, needs: Sequence[Variable], *, on_request: bool) -> None:
    """Give a check its gap. An input that is compared and that `when` merely asks for counts as one that it needs."""
    wanted, scope = [each for need in needs for each in _inputs_for(need)], []
    for part in _conjuncts(when):
        asked = _asked_for(part)
        if asked is not None and asked.role == "input" and asked in ancestry(*variables_in(check.condition)):
            check.optional_inputs.append(asked)
            if not on_request:
                wanted.append(asked)
                continue
        scope.append(part)
    # Where the data are missing, a condition that rests on them cannot excuse the check.
    applies = all_of(*(part for part in scope if not _is_undecided_without(part, wanted)))
    flags = check.outcome if check.rows is None else check.rows
    lacking = all_of(applies, ~given(flags))
    assert lacking is not None
    if wanted or needs or (flags.stored is not None and np.any(value_of(lacking) != 0)):
        _add(ledger, check, _gap(ledger, check, lacking, list(dict.fromkeys(wanted))))


def declare(
    ledger: Ledger,
    key: str,
    description: str,
    needs: Sequence[Variable | str],
    when: Expr | None,
    reason: Message | None,
) -> Check:
    """A check that cannot even be written. If one with this key is there already, that one gains the gap."""
    if not needs and reason is None:
        raise DefinitionError(f"Say what the check {key!r} needs, or why it is not made")
    check = next((each for each in ledger.calculation.all_of(Check) if each.key == key), None)
    if check is None:
        check = Check(key, description, _NEVER, ledger.single.working(f"{key}.outcome", _NEVER, _BARE, _NEVER))
        check.is_placeholder = True
        ledger.calculation.parts.append(check)
    wanted = [each for need in needs for each in ([need] if isinstance(need, str) else _inputs_for(need))]
    _add(ledger, check, _gap(ledger, check, _ALWAYS if when is None else when, wanted, reason))
    return check


def declare_skipped(calculation: Calculation, run: Run, reason: Message) -> None:
    """All that a sheet which nobody has filled in gives."""
    remedy = Message("Fill in the sheet, or delete it if the job does not need it.")
    why = Message("The sheet is not filled in: {reason} {remedy}", reason=reason, remedy=remedy)
    declare(Ledger(calculation, run), "sheet_skipped", Message("All checks of this sheet").text, (), None, why)
    text = Message("Sheet “{tab}” is not filled in, and was skipped. {remedy}", tab=calculation.tab, remedy=remedy)
    calculation.notices.append(text)


def watch_limits(calculation: Calculation, run: Run) -> None:
    """A limit that takes part in no check is "not checked" if it is typed or declared, and otherwise not printed."""
    ledger, checks = Ledger(calculation, run), calculation.all_of(Check)
    compared = {check: set(ancestry(*variables_in(check.condition))) for check in checks}
    results = _printed_results(calculation)
    certain = (each for each in results if each.when is None or (each.table is not None and each.sort != "number"))
    in_use = set(
        ancestry(*(each for each in certain if has_any_value(each.stored)), *variables_in(*calculation.watched))
    )
    for limit in limits_of(calculation):
        users = [check for check in checks if limit in compared[check]]
        declared = limit.rules.limit if limit.rules else None
        if (declared is None and limit in in_use) or any(check.is_always_made for check in users):
            continue
        is_typed = len(limit.defaulted) < len(limit.entries)
        attended = any_of(
            *(flag for check in users for flag in (given(check.outcome), *(gap.flag for gap in check.gaps))),
            *(_gives_a_result(limit, results) if declared is None else ()),
        )
        if limit.formula is not None:
            calculation.watched_typing.append((limit, None if attended is None else ~attended))
        matters = None if is_typed else _NEVER if declared is None else declared
        limit.idle = (attended is None or value_of(attended) == 0) and matters is not None and value_of(matters) == 0
        if matters is not _NEVER:
            present = given(limit) if limit.table is None else _any_given(limit)
            unused = all_of(present, matters, None if attended is None else ~attended)
            key, description = (users[0].key, "") if users else (limit.key, limit.description)
            needs = [each for check in users[:1] for each in check.optional_inputs if each is not limit]
            declare(ledger, key, description, needs, unused, unused_limit(limit))


def watch_forks(calculation: Calculation) -> None:
    """Which checks there are can depend on what Python has found typed."""
    questions = (each.question for each in calculation.trail if isinstance(each, Fork))
    for cell in sorted({cell for each in questions if isinstance(each, Condition) for cell in each.cells}):
        table = calculation.tables.get(cell.table)
        asked = (table.columns if table else {}) if cell.table else calculation.values
        if cell.key in asked and asked[cell.key].role == "input":
            calculation.watched_typing.append((asked[cell.key], None))


def unused_limit(limit: Variable) -> Message:
    return Message("No check of this design uses “{about}”.", about=Message(limit.description))


def limits_of(calculation: Calculation) -> list[Variable]:
    """The inputs that are declared to be limits, and those that stand on the limit's side of a check."""
    sides = (check.condition.operands[1] for check in calculation.all_of(Check) if check.comparison)
    standing = set(variables_in(*sides))
    inputs = (each for each in calculation.variables() if each.role == "input" and each.sort == "number")
    return [each for each in inputs if each in standing or (each.rules and each.rules.limit is not None)]


def _printed_results(calculation: Calculation) -> list[Variable]:
    flags = {check.rows for check in calculation.all_of(Check)}
    return [each for each in calculation.variables() if each.role == "step" and not each.hidden and each not in flags]


def _gives_a_result(limit: Variable, results: list[Variable]) -> list[Expr]:
    """One of these holds while a result that rests on the limit has a value."""
    reached = {limit}
    for each in ancestry(*results):
        if not reached.isdisjoint(each.sources()):
            reached.add(each)
    by_condition = {
        each.when: each for each in results if each in reached and (not each.table or each.sort == "number")
    }
    return [given(each) if each.table is None else _any_given(each) for each in by_condition.values()]


def _any_given(column: Variable) -> Expr:
    return count_where(column > -1e300 * Constant(1.0, column.unit.si)) > 0


def _add(ledger: Ledger, check: Check, gap: Gap) -> None:
    if not ledger.run.outlining and (keys := [need for need in gap.needs if isinstance(need, str)]):
        outline = ledger.run.outline_of(ledger.calculation.kind)
        gap.names.update({key: name for key in keys if (name := outline.name_of(key))})
    check.gaps.append(gap)
    ledger.calculation.trail.append(gap)


def _gap(
    ledger: Ledger, check: Check, lacking: Expr, needs: Sequence[Variable | str], reason: Message | None = None
) -> Gap:
    key = f"{check.key}.unmade.{len(check.gaps) + 1}"
    if ledger.table is None or not row_tables(lacking):
        return Gap(ledger.single.working(key, lacking, _BARE), tuple(needs), reason=reason)
    rows = ledger.working(key, lacking, _BARE)
    return Gap(
        ledger.single.working(key, count_where(rows.equals(False)) < ledger.table.size, _BARE),
        tuple(needs),
        rows,
        reason,
    )


def _conjuncts(condition: Expr | None) -> Iterator[Expr]:
    """The parts that must all hold. That a step is given means that its own `when` holds."""
    if isinstance(condition, Operation) and condition.name == "and":
        for operand in condition.operands:
            yield from _conjuncts(operand)
    elif condition is not None:
        asked = _asked_for(condition)
        if asked is not None and asked.role == "step" and asked.when is not None:
            yield from _conjuncts(asked.when)
        else:
            yield condition


def _asked_for(condition: Expr) -> Variable | None:
    is_given = isinstance(condition, Operation) and condition.name == "given"
    return condition.operands[0] if is_given and isinstance(condition.operands[0], Variable) else None


def _inputs_for(need: Variable) -> list[Variable]:
    """What the user must fill in for `need` to have a value."""
    asked = (_asked_for(part) for part in _conjuncts(given(need)))
    return [each for each in asked if each is not None and each.role == "input"]


def _is_undecided_without(condition: Expr, wanted: Sequence[Variable]) -> bool:
    blank = [each for each in variables_in(condition) if each.may_be_blank]
    return any(source in wanted for each in blank for source in _inputs_for(each))
