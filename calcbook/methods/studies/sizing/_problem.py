"""What is to be sized: the input, its range, the cases and the checks."""

from __future__ import annotations

import math
import re
from dataclasses import replace

from calcbook.core import Calculation, Sheet, Variable, given
from calcbook.core.entries import check_bounds
from calcbook.core.errors import Abandoned, Unreadable, suggest
from calcbook.core.project import Entry, TypedSheet
from calcbook.core.run import outline_of
from calcbook.core.typed_numbers import read_number
from calcbook.core.units import Unit
from calcbook.core.variables import Rules
from calcbook.core.verdicts import Check
from calcbook.messages import Message
from calcbook.methods.studies._addresses import Target, address_in, find_target
from calcbook.methods.studies._changes import Override, is_left_out
from calcbook.methods.studies._comparison import Key, difference_name, unit_name
from calcbook.methods.studies._trials import Case, Study
from calcbook.methods.studies._watching import Sources, refuse_at
from calcbook.methods.studies.sizing._search import round_step
from calcbook.methods.studies.sizing._sweep import Sweep

_FINEST = 1e11


def ask_problem(sheet: Sheet, own: TypedSheet) -> tuple[Study, Sources, Variable, Target]:
    try:
        subject = sheet.source(
            "subject",
            "Calculation to size",
            help="The tab name of the calculation. To make it pass in all load cases, type the tab name of its load "
            "cases instead.",
        )
        sources = Sources(sheet, [subject])
        if row := own.rows.get("input"):
            row.entry = sources.spelled(row.entry)
        address = sheet.text(
            "input", "Input to vary",
            help="A reference to the cell, or Tab.key, or Tab.table.row.key with the row's id, its number, or * for "
            "every row.",
        )  # fmt: skip
        address.idle = True
        study = _study_of(sheet, subject)
        target = _target(sheet, sources, address, study)
        sources.watch(address.entries[0])
    except Abandoned:
        # The range cannot be read without the unit of the input. Claim its keys, or it would be blamed as well.
        for key in ("lowest", "highest", "resolution"):
            sheet.solved(key, "", "Range", "", hidden=True)
            _refuse_if_no_number(sheet, own.entry("", key))
        raise
    return study, sources, address, target


def _refuse_if_no_number(sheet: Sheet, entry: Entry) -> None:
    """This fault shows without the unit, so it comes in the same round as those of the subject."""
    if isinstance(entry.value, str) and entry.formula is None and not sheet.project.link_in(entry.value):
        try:
            read_number(entry.value, sheet.project.decimal_mark)
        except Unreadable as error:
            refuse_at(sheet, error.at(entry.place))


def _study_of(sheet: Sheet, subject: Calculation) -> Study:
    model = sheet.model_of(subject)
    if not isinstance(model, Study):
        return Study((subject,), (Case(subject.tab),), subject.passed)
    cases = tuple(case for case in model.cases if case.counts)
    if not cases:
        sheet.refuse(
            None, Message("“{tab}” has no design case.", tab=subject.tab), Message("Give a case the role design.")
        )
        sheet.stop_if_refused()
    return replace(model, cases=cases)


def _target(sheet: Sheet, sources: Sources, address: Variable, study: Study) -> Target:
    try:
        link = address_in(sheet.read_text(address), sheet.project, study.subjects[0].tab)
        target = find_target(link, sources.at(link.tab, address.entries[0]))
        if target.variable.sort != "number":
            fault = Message("{link} is not a number.", link=str(link))
            raise Unreadable(fault, Message("To compare choices, use the kind scenarios."))
    except Unreadable as error:
        sheet.refuse(address, error.fault, error.remedy)
        raise Abandoned from None
    for case in study.cases:
        if any(isinstance(change, Override) and change.target in target.links for change in case.changes):
            sheet.warn(
                None, "The case “{name}” overrides the input that is varied, and keeps its own value.", name=case.name
            )
        if any(is_left_out(link, case.changes) for link in target.links):
            sheet.warn(
                None, "The case “{name}” leaves out the row that is varied. If it need not pass, make it a comparison.",
                name=case.name,
            )  # fmt: skip
    return target


def ask_range(sheet: Sheet, target: Target) -> tuple[Unit, float, tuple[int, int]]:
    """The unit of the search, its step in that unit, and its two ends as multiples of the step."""
    name, rules = unit_name(target.unit), target.variable.rules or Rules()
    advice = "If no unit is typed, the value is in the unit that the input has on its sheet."
    lowest = sheet.input("lowest", "x_1", "Minimum value to try", name, help=advice)
    highest = sheet.input("highest", "x_2", "Maximum value to try", name, help=advice)
    resolution = sheet.input(
        "resolution", "Δx", "Step to which the value is found", difference_name(target.unit), optional=True, above=0,
        whole=rules.whole,
        help="The value found is a whole multiple of this step. If empty, the step is a round figure below a 200th of "
        "the range.",
    )  # fmt: skip
    for each in (lowest, highest, resolution):
        if each.unit_assumed and name != target.unit.name:
            fault = Message("The unit of {key} cannot be taken from the sheet of the input.", key=each.key)
            sheet.refuse(each, fault, Message("Type its unit."))
    sheet.require(highest > lowest, highest, "The highest value must be above the lowest.", "Correct the range.")
    for end, value in [(end, sheet.read(end)) for end in (lowest, highest)]:
        try:
            check_bounds(value, replace(target.variable, unit=end.unit), rules)
        except Unreadable as error:
            sheet.refuse(end, error.fault, error.remedy)
    unit = lowest.unit
    low, high = (float(unit.from_si(sheet.read(end))) for end in (lowest, highest))
    usual_step = 1.0 if rules.whole else round_step(low, high)
    step = sheet.read(resolution) / unit.factor if sheet.holds(given(resolution)) else usual_step
    ends = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    if ends[1] <= ends[0]:
        fault = Message("The range contains fewer than two multiples of the step.")
        sheet.refuse(resolution, fault, Message("Type a smaller step."))
    if max(map(abs, ends)) > _FINEST:
        sheet.refuse(resolution, Message("The step is too fine for this range."), Message("Type a larger step."))
    sheet.stop_if_refused()
    return unit, step, ends


def chosen_checks(sheet: Sheet, listed: Variable, study: Study) -> list[Key]:
    known: dict[str, Key] = {}
    for subject in reversed(study.subjects):
        for key in (*(check.key for check in subject.all_of(Check)), *outline_of(subject.kind).check_keys):
            known |= {key: (subject.tab, key), f"{subject.tab}.{key}".casefold(): (subject.tab, key)}
    names = [name.strip() for name in re.split("[;,]", sheet.read_text(listed)) if name.strip()]
    for name in names:
        if name.casefold() not in known:
            plain = [key for key in known if "." not in key]
            sheet.refuse(listed, Message("The subject has no check “{name}”.", name=name), suggest(name, plain))
    sheet.stop_if_refused()
    listed.idle = True
    return [known[name.casefold()] for name in names]


def refuse_if_never_judged(sheet: Sheet, sweep: Sweep, address: Variable, listed: Variable) -> None:
    if any(sweep.is_judged(multiple) for multiple in sweep.tried):
        return
    if not all(sweep.problems(multiple) for multiple in sweep.tried):
        fault = Message("The checks that must pass do not apply anywhere in the range.")
        sheet.refuse(
            listed, fault, Message("Fill in their limits on the sheet of the subject, or choose other checks.")
        )
    else:
        for problem in sweep.problems(min(sweep.tried)):
            if sheet.project.calculation_tab(problem.place.tab) == address.tab:
                refuse_at(sheet, problem)
            else:
                fault = Message(
                    "No value in the range can be calculated. {place}: {fault}",
                    place=problem.place,
                    fault=problem.fault,
                )
                sheet.refuse(address, fault, problem.remedy)
    sheet.stop_if_refused()
