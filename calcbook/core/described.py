"""Projects described in plain data: keyword arguments, specimens, and the TOML files of the examples.

A bare number is SI, and a text may carry its unit: `0.3048` or `"304.8 mm"`. A table is a list of mappings, or CSV
text with the headers of a workbook. A mapping with `value`, `unit`, `claimed` or `note` is a whole row; one with
`calculation` is another sheet, which the key then names as its source.
"""

from __future__ import annotations

import csv
import numbers
import re
from collections.abc import Mapping, Sequence
from typing import Any

from calcbook.core.described_cells import give_cells
from calcbook.core.errors import Place
from calcbook.core.project import SI, Details, Entry, Project, TypedColumn, TypedRow, TypedSheet, TypedTable
from calcbook.core.registry import find_kind

SPECIMEN_TAB = "Specimen"
_HEADER = re.compile(r"\s*(claimed\s+)?(.*?)\s*(?:\[(.*)\])?\s*", re.DOTALL)


def described_project(sheets: Mapping[str, Mapping[str, Any]], details: Details | None = None) -> Project:
    project = Project(details=details or Details(), decimal_mark=".")
    for tab, inputs in sheets.items():
        _add_sheet(project, tab, inputs)
    return project


def specimen_project(kind: str, inputs: Mapping[str, Any]) -> Project:
    """Under `sheets` it may have others, such as those that name this one."""
    own = {key: value for key, value in inputs.items() if key != "sheets"}
    return described_project({SPECIMEN_TAB: {"calculation": kind, **own}, **inputs.get("sheets", {})})


def described_table(tab: str, rows: str | Sequence[Mapping[str, Any]]) -> TypedTable:
    if isinstance(rows, str):
        lines = [line.strip() for line in rows.strip().splitlines() if line.strip()]
        headers, *cells = csv.reader(lines, skipinitialspace=True)
        if any(len(line) > len(headers) for line in cells):
            raise ValueError(f"A row of a table in {tab!r} has more cells than its header")
        rows = [dict(zip(headers, line, strict=False)) for line in cells]
    else:
        headers = list(dict.fromkeys(header for row in rows for header in row))
    table = TypedTable(Place(tab))
    for header in headers:
        found = _HEADER.fullmatch(header)
        assert found is not None
        entries = [_entry(tab, row.get(header), found[3] or "") for row in rows]
        column = TypedColumn(header, Place(tab), found[3] or "", entries)
        (table.claims if found[1] else table.columns)[found[2]] = column
    return table


def _add_sheet(project: Project, tab: str, inputs: Mapping[str, Any]) -> None:
    sheet = TypedSheet(tab, inputs["calculation"], Place(tab))
    for key, given in inputs.items():
        if key == "calculation":
            continue
        if isinstance(given, Mapping) and "calculation" in given:
            source_tab = key if key != tab and project.sheet(key) is None else f"{key} {len(project.sheets)}"
            _add_sheet(project, source_tab, given)
            sheet.rows[key] = TypedRow(Entry(source_tab, Place(tab)), Place(tab))
        elif isinstance(given, list | tuple) or (isinstance(given, str) and "\n" in given):
            sheet.tables[key] = described_table(tab, given)
        else:
            row = given if isinstance(given, Mapping) else {"value": given}
            unit = row.get("unit", "")
            claim = _entry(tab, row["claimed"], unit) if "claimed" in row else None
            texts = (row.get(word, "") for word in ("note", "description", "symbol", "unit", "heading", "hint"))
            sheet.rows[key] = TypedRow(_entry(tab, row.get("value"), unit), Place(tab), claim, *texts)
    kind = find_kind(sheet.kind)
    if kind is not None and kind.is_open:
        project.source.sheets[tab] = give_cells(sheet)
    project.sheets.append(sheet)


def _entry(tab: str, value: Any, unit: str) -> Entry:
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return Entry(float(value), Place(tab), unit or SI)
    return Entry(None if value is None else str(value).strip() or None, Place(tab), unit)
