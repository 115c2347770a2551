"""What a sheet needs in its project: other sheets may give it some inputs, and need others from it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from calcbook.core.conditions import ELSEWHERE, EMPTY, FILLED, Condition, serves, upstream_has
from calcbook.core.needs import Needs
from calcbook.core.outline import Outline, Outlines
from calcbook.core.project import Link, Project, TypedSheet
from calcbook.core.registry import find_kind


def needs_on(typed: TypedSheet, project: Project, outline_of: Outlines) -> Needs:
    outlines = {each.tab: _outline(each, outline_of) for each in (*project.sheets, typed)}
    named = {each.tab: list(_sheets_named(each, outlines[each.tab], project)) for each in (*project.sheets, typed)}
    naming = {tab: [each for each in project.sheets if tab in {it.tab for it in named[each.tab]}] for tab in named}
    facts = set(serves(*(_kind_name(each) for each in _reached(typed, naming.__getitem__))).cells)
    for sheet in _reached(typed, named.__getitem__):
        keys = [key for key, row in sheet.rows.items() if not row.entry.is_empty]
        facts |= upstream_has(*keys, *(name for name, table in sheet.tables.items() if len(table))).cells

    def settled(condition: Condition) -> Condition:
        for cell in (each for each in condition.cells if each.key.startswith(ELSEWHERE)):
            condition = condition.supposing(cell, FILLED if cell in facts else EMPTY)
        return condition

    outline = outlines[typed.tab]
    linked = {link.key for each in project.sheets for link in _links(each, project) if link.tab == typed.tab}
    by_cell = {}
    for cell, need in outline.needs.by_cell.items():
        is_linked = not cell.table and cell.key in linked - outline.keys_with_fallback
        if not is_linked and not need.looks_elsewhere:
            by_cell[cell] = need
            continue
        needed, surely, wanted, used = map(settled, (need.needed, need.surely, need.wanted, need.used))
        by_cell[cell] = replace(need, needed=used if is_linked else needed, surely=surely, wanted=wanted, used=used)
    return Needs(by_cell)


def _kind_name(sheet: TypedSheet) -> str:
    return sheet.skipped.kind if sheet.skipped else sheet.kind


def _outline(sheet: TypedSheet, outline_of: Outlines) -> Outline:
    kind = find_kind(_kind_name(sheet))
    return outline_of(kind) if kind else Outline()


def _sheets_named(sheet: TypedSheet, outline: Outline, project: Project) -> Iterator[TypedSheet]:
    for key, row in sheet.rows.items():
        known = outline.values.get(key)
        is_name = known is not None and known.sort == "text" and known.rules and not known.rules.options
        if is_name and isinstance(row.entry.value, str) and (named := project.sheet(row.entry.value)):
            yield named


def _links(sheet: TypedSheet, project: Project) -> Iterator[Link]:
    for row in sheet.rows.values():
        value = row.entry.value
        link = project.link_in(value) if isinstance(value, str) else value
        if isinstance(link, Link) and not link.table:
            yield link


def _reached(start: TypedSheet, neighbours: Callable[[str], list[TypedSheet]]) -> list[TypedSheet]:
    found = [start]
    for sheet in found:
        found += [each for each in neighbours(sheet.tab) if each.tab not in {it.tab for it in found}]
    return found[1:]
