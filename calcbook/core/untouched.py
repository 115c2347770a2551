"""Sheets that nobody has filled in, as a template leaves them. They are skipped, and count as not checked."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace

from calcbook.core.errors import InputError, Problem
from calcbook.core.project import Entry, Link, Project, Skipped, TypedSheet
from calcbook.core.registry import find_kind
from calcbook.core.results import Results
from calcbook.core.run import outline_in, outline_of
from calcbook.core.variables import Variable
from calcbook.messages import Message, listed


def skipping_untouched(project: Project, calculate: Callable[[Project], Results]) -> Results:
    """A sheet is skipped only if it is refused, holds no figure, and is not needed by a sheet that holds some."""
    first: InputError | None = None
    while True:
        try:
            return calculate(project)
        except InputError as error:
            first = first or error
            if not (reasons := _to_skip(project, error.problems)):
                # A fault that only the skipping has caused would mislead.
                is_fewer = set(map(str, error.problems)) <= set(map(str, first.problems))
                advised = _with_advice(project, error if is_fewer else first)
                raise (_naming_the_skipped(project, advised) if is_fewer else advised) from None
        project = replace(project, sheets=[_skipped(each, reasons.get(each.tab)) for each in project.sheets])


def _naming_the_skipped(project: Project, error: InputError) -> InputError:
    """These sheets count their missing inputs too, so the user is told why no refusal names those."""
    if not (tabs := [sheet.tab for sheet in project.sheets if sheet.skipped]):
        return error
    *others, last = error.problems
    aside = Message(
        "Sheets that are not filled in are skipped, so their inputs are not listed: {tabs}.", tabs=listed(tabs)
    )
    return InputError([*others, replace(last, remedy=Message("{fault} {remedy}", fault=last.remedy, remedy=aside))])


def _with_advice(project: Project, error: InputError) -> InputError:
    """The first refusal of each untouched sheet says that the sheet may be deleted, and which sheets then change."""
    problems, sheets = list(error.problems), [sheet for sheet in project.sheets if not sheet.skipped]
    for sheet in sheets if len(sheets) > 1 else ():
        own = [each for each in problems if project.calculation_tab(each.place.tab) == sheet.tab]
        if own and not _is_touched(project, sheet, own):
            advice = Message("If the job does not need this sheet, delete it.")
            if users := [each.tab for each in sheets if sheet.tab in _tabs_needed(project, each) and each is not sheet]:
                advice = Message(
                    "If the job does not need this sheet, delete it, and replace the links to it on {tabs}.",
                    tabs=listed(users),
                )
            remedy = Message("{fault} {remedy}", fault=own[0].remedy, remedy=advice)
            problems[problems.index(own[0])] = replace(own[0], remedy=remedy)
    return InputError(problems)


def _skipped(sheet: TypedSheet, reason: Message | None) -> TypedSheet:
    return sheet if reason is None else replace(sheet, kind="", skipped=Skipped(sheet.kind, reason))


def _to_skip(project: Project, problems: Iterable[Problem]) -> dict[str, Message]:
    sheets = [sheet for sheet in project.sheets if not sheet.skipped]
    located = [(project.calculation_tab(each.place.tab), each) for each in problems]
    faults = {sheet.tab: [each for tab, each in located if tab == sheet.tab] for sheet in sheets}
    needs = {sheet.tab: set(_tabs_needed(project, sheet)) for sheet in sheets}
    kept = [sheet.tab for sheet in sheets if _is_touched(project, sheet, faults[sheet.tab])]
    if not kept:
        return {}
    for tab in kept:
        kept += [each for each in needs.get(tab, ()) if each not in kept]
    reasons = {tab: found[0].fault for tab, found in faults.items() if found and tab not in kept}
    return _with_dependents(reasons, needs)


def _with_dependents(reasons: dict[str, Message], needs: Mapping[str, set[str]]) -> dict[str, Message]:
    tabs = list(reasons)
    for skipped in tabs:
        for tab in (tab for tab, needed in needs.items() if skipped in needed and tab not in reasons):
            reasons[tab] = Message("This sheet needs “{tab}”, which is not filled in.", tab=skipped)
            tabs.append(tab)
    return reasons


def _typed_inputs(sheet: TypedSheet) -> Iterator[tuple[Variable | None, Entry]]:
    """Each with its input, or with None if the kind has no such key."""
    kind = find_kind(sheet.kind)
    outline = outline_of(kind) if kind else None
    cells = [(outline.values.get(key) if outline else None, row.entry) for key, row in sheet.rows.items()]
    for name, table in sheet.tables.items():
        known = outline.tables[name].columns if outline and name in outline.tables else {}
        cells += [(known.get(key), entry) for key, column in table.columns.items() for entry in column.entries]
    return ((known, entry) for known, entry in cells if not entry.is_empty and (known is None or known.role == "input"))


def _link_in(project: Project, entry: Entry) -> Link | None:
    value = entry.value
    return project.link_in(value) if isinstance(value, str) else value if isinstance(value, Link) else None


def _sheet_named(project: Project, entry: Entry) -> TypedSheet | None:
    return project.sheet(entry.value) if isinstance(entry.value, str) else None


def _leads_somewhere(project: Project, entry: Entry) -> bool:
    """It names a sheet, or links to a key that the sheet has. If that gives nothing, the fault is not in the typing."""
    link = _link_in(project, entry)
    target = project.sheet(link.tab) if link else None
    if link and target:
        return outline_in(project, target).variable(link.table or "", link.key) is not None
    return _sheet_named(project, entry) is not None


def _is_touched(project: Project, sheet: TypedSheet, faults: list[Problem]) -> bool:
    """It has a figure other than 0, a formula or a claim, or something that is typed on it is at fault."""
    kind = find_kind(sheet.kind)
    claims = [row.claim for row in sheet.rows.values()]
    claims += [entry for table in sheet.tables.values() for column in table.claims.values() for entry in column.entries]
    if kind is None or kind.is_open or any(claim and not claim.is_empty for claim in claims):
        return True
    refused = {fault.place for fault in faults if fault.place.cell}
    for known, entry in _typed_inputs(sheet):
        if known is None or (entry.place in refused and not _leads_somewhere(project, entry)):
            return True
        if known.sort == "number" and not _link_in(project, entry) and (entry.formula or entry.value != 0):
            return True
    return False


def _tabs_needed(project: Project, sheet: TypedSheet) -> Iterator[str]:
    for known, entry in _typed_inputs(sheet):
        rules = None if known is None else known.rules
        if link := _link_in(project, entry):
            yield link.tab
        elif entry.formula:
            yield from (each.tab for each in project.sheets if each.tab.casefold() in entry.formula.text.casefold())
        elif (named := _sheet_named(project, entry)) and not (rules and rules.is_extra):
            yield named.tab
