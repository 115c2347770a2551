"""What a sheet of an .xlsx file holds besides its cells."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from html import unescape
from xml.etree.ElementTree import Element, ParseError

from calcbook.core.spreadsheet.cells import Area, Comment
from calcbook.workbook.reading.archive import Archive, Relation, attribute
from calcbook.workbook.reading.grid import Drawn, Grid

_FIRST_REFERENCE = re.compile(rb"<(?:\w+:)?f>([^<]*)")
_DAMAGE = (ParseError, LookupError, ValueError)
_SORTS = {"compatExt": "control", "slicer": "control", "timeslicer": "control", "pic": "picture"}


def read_rules_and_hyperlinks(grid: Grid, sheet: Element, relations: dict[str, Relation]) -> None:
    for path in ("{*}conditionalFormatting/{*}cfRule", "{*}dataValidations/{*}dataValidation"):
        grid.rules.update(rule.get("type", "none") for rule in sheet.iterfind(path))
    grid.is_protected |= any(each.get("sheet") in ("1", "true") for each in sheet.iterfind("{*}sheetProtection"))
    for link in sheet.iterfind("{*}hyperlinks/{*}hyperlink"):
        if (relation := relations.get(attribute(link, "id"))) and relation.address:
            place = link.get("location")
            with suppress(*_DAMAGE):
                grid.hyperlinks[Area.of(link.attrib["ref"])[:2]] = relation.address + (f"#{place}" if place else "")


def read_attachments(grid: Grid, archive: Archive, part: str) -> None:
    grid.parts = {relation.sort for relation in archive.relations(part).values()}
    # Damage to these changes no number, so it is a notice and no refusal.
    with suppress(*_DAMAGE):
        grid.drawn = [each for drawing in archive.related(part, "drawing") for each in _drawn(archive, drawing)]
        grid.parts.discard("drawing")
    with suppress(*_DAMAGE):
        _read_comments(grid, archive, part)
        grid.parts.discard("comments")


def _read_comments(grid: Grid, archive: Archive, part: str) -> None:
    for root in map(archive.tree, archive.related(part, "comments")):
        authors = dict(enumerate(author.text or "" for author in root.iterfind("{*}authors/{*}author")))
        for comment in root.iterfind("{*}commentList/{*}comment"):
            text = "".join(run.text or "" for run in comment.iterfind("{*}text//{*}t"))
            author = authors.get(int(comment.get("authorId", 0)), "")
            grid.comments[Area.of(comment.attrib["ref"])[:2]] = Comment(text, author)


def _drawn(archive: Archive, drawing: str) -> Iterator[Drawn]:
    relations = archive.relations(drawing)
    for anchor in archive.tree(drawing):
        row, column = (int(anchor.findtext(f".//{{*}}from/{{*}}{axis}") or 0) + 1 for axis in ("row", "col"))
        chart = anchor.find("{*}graphicFrame//{*}chart")
        relation = None if chart is None else relations.get(attribute(chart, "id"))
        reference = _FIRST_REFERENCE.search(archive.start_of(relation.part)) if relation and relation.part else None
        sort = next((sort for tag, sort in _SORTS.items() if anchor.find(f".//{{*}}{tag}") is not None), "shape")
        yield Drawn(row, column, sort, unescape(reference[1].decode(errors="replace")) if reference else "")
