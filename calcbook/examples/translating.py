"""A template or an example in another language. Its texts are translated, and its figures and keys are not touched."""

from __future__ import annotations

import re
from dataclasses import replace

from calcbook.core.project import Chapter, Details, Entry, Project, TypedRow, TypedSheet, TypedTable
from calcbook.messages import Language

# An option or a catalogue's pipe starts in lower case, and P1 or PE100 is no word.
_NAME = re.compile(r"[A-Z][a-z]{2}.*|[A-Z][a-z]? [a-z].*")
_NUMBERED = re.compile(r"([A-Za-z ]*[a-z])( ?\d+)")
_CITATION = re.compile(r"\{([^{}\n]+)\}")
_BULLET = "- "


def translated(project: Project, language: Language) -> Project:
    """Tabs, ids, notes and chapters. Links and citations follow the names."""
    if language.code == "en":
        return project
    texts = _Texts(project, language)
    return replace(
        project,
        sheets=[texts.sheet(sheet) for sheet in project.sheets],
        details=texts.details(project.details),
        project_tab=language("Project"),
    )


class _Texts:
    def __init__(self, project: Project, language: Language) -> None:
        self._project, self._language = project, language

    def sheet(self, sheet: TypedSheet) -> TypedSheet:
        rows = {key: self._row(row) for key, row in sheet.rows.items()}
        tables = {name: self._table(table) for name, table in sheet.tables.items()}
        return replace(sheet, tab=self._name(sheet.tab), rows=rows, tables=tables)

    def details(self, details: Details) -> Details:
        return replace(
            details,
            title=self._prose(details.title),
            location=self._prose(details.location),
            language=self._language.code,
            revisions=tuple(replace(each, description=self._prose(each.description)) for each in details.revisions),
            chapters=tuple(map(self._chapter, details.chapters)),
        )

    def _chapter(self, chapter: Chapter) -> Chapter:
        return replace(
            chapter,
            title=self._prose(chapter.title),
            text="\n".join(map(self._prose, chapter.text.split("\n"))),
            pictures=tuple(replace(each, caption=self._prose(each.caption)) for each in chapter.pictures),
            within=self._name(chapter.within),
        )

    def _row(self, row: TypedRow) -> TypedRow:
        return replace(row, entry=self._entry(row.entry), note=self._prose(row.note), hint=self._prose(row.hint))

    def _table(self, table: TypedTable) -> TypedTable:
        columns = {
            key: replace(column, entries=[self._entry(entry, key) for entry in column.entries])
            for key, column in table.columns.items()
        }
        return replace(table, columns=columns)

    def _entry(self, entry: Entry, column: str = "") -> Entry:
        if not isinstance(entry.value, str):
            return entry
        if column == "unit" and entry.value == "piece":
            return replace(entry, value=self._language("piece"))
        return replace(entry, value=self._address(entry.value) or self._name(entry.value))

    def _address(self, text: str) -> str | None:
        """Of `Tab.table.row.key`, the tab and the row are names."""
        tab, *rest = text.split(".")
        return ".".join(map(self._name, (tab, *rest))) if rest and self._project.sheet(tab) else None

    def _name(self, text: str) -> str:
        if not _NAME.fullmatch(text):
            return text
        numbered = _NUMBERED.fullmatch(text)
        return self._said(numbered[1]) + numbered[2] if numbered else self._said(text)

    def _prose(self, text: str) -> str:
        """The catalogue holds each citation in English, so that no translator has to know the names."""
        said = _BULLET * text.startswith(_BULLET) + self._said(text.removeprefix(_BULLET))
        return _CITATION.sub(lambda found: "{" + (self._address(found[1]) or found[1]) + "}", said)

    def _said(self, text: str) -> str:
        return self._language.in_context("template", text)
