"""Our sheets, put behind those of someone else's .xlsx file. The parts that hold their sheets are not touched."""

from __future__ import annotations

from collections.abc import Collection
from copy import deepcopy

from lxml import etree

from calcbook.core.spreadsheet.formula_text import tab_prefix
from calcbook.workbook.reading.words import OWN_SHEET
from calcbook.workbook.writing.grafting import cells
from calcbook.workbook.writing.grafting.numbering import renumber_comments, renumber_tables
from calcbook.workbook.writing.grafting.package import MAIN, RELATED, RELATION_ID, Copier, Element, Package, child
from calcbook.workbook.writing.grafting.styles import Styles, free_of_theme

_WORKBOOK_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_MACROS_TYPE = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_AFTER_NAMES = (
    "calcPr", "oleSize", "customWorkbookViews", "pivotCaches", "smartTagPr", "smartTagTypes", "webPublishing",
    "fileRecoveryPr", "webPublishObjects", "extLst",
)  # fmt: skip


class Host:
    """The workbook that takes our sheets."""

    def __init__(self, data: bytes, *, keeps_macros: bool) -> None:
        self._package = package = Package(data)
        self._workbook = package.tree(package.main)
        if self._workbook.attrib.pop("conformance", None) == "strict" or package.is_strict:
            package.leave_strict_form()
        self.loses_macros = not keeps_macros and package.drop(package.main, "vbaProject")
        self.loses_signature = package.drop("", "origin")
        package.put(package.main, self._workbook, _MACROS_TYPE if keeps_macros else _WORKBOOK_TYPE)

    def mark_as_own(self, position: int) -> None:
        """So that the reader takes that sheet for the user's, whatever words it has."""
        entry = self._package.sheets()[position][0]
        scope = str(entry.getparent().index(entry))
        names = child(self._workbook, "definedNames", _AFTER_NAMES)
        mark = etree.SubElement(names, f"{MAIN}definedName", name=OWN_SHEET, localSheetId=scope)
        mark.text = f"{tab_prefix(entry.get('name'))}$A$1"

    def append(self, form: bytes, tabs: Collection[str], shown: str) -> None:
        """Those `tabs` of the workbook `form`. The workbook opens at the tab `shown`."""
        host, ours = self._package, Package(form)
        self._avoid_their_numbers(ours)
        own_styles = next(ours.related(ours.main, "styles"))
        free_of_theme(ours.tree(own_styles))
        if not any(host.related(host.main, "styles")):
            part = host.free_name(own_styles)
            host.put(part, ours.content(own_styles), ours.content_type(own_styles))
            host.relate(host.main, f"{RELATED}/styles", part)
        styles, strings = Styles(ours, host), cells.Strings(ours, host)
        copier, listing = Copier(ours, host, lambda sort, part: True), child(self._workbook, "sheets")
        scopes = {}
        for number, (entry, relation) in enumerate(ours.sheets()):
            if entry.get("name") not in tabs:
                continue
            part, copy = ours.target(ours.main, relation) or "", host.free_name("xl/worksheets/sheet1.xml")
            root = ours.tree(part)
            cells.restyle(root, styles, strings, counts_from_1904=False)
            cells.restyle_differences(root, styles)
            for table in ours.related(part, "table"):
                cells.restyle_differences(ours.tree(table), styles)
            _select(root, is_selected=entry.get("name") == shown)
            copier.copy_relations(part, copy)
            host.put(copy, root, ours.content_type(part))
            if entry.get("name") == shown:
                self._open_at(len(listing))
            scopes[str(number)] = str(len(listing))
            added = etree.SubElement(listing, f"{MAIN}sheet", dict(entry.attrib))
            added.set("sheetId", str(1 + max(int(each.get("sheetId", 0)) for each in listing[:-1])))
            added.set(RELATION_ID, host.relate(host.main, relation.get("Type"), copy))
        for name in map(deepcopy, ours.tree(ours.main).iterfind(f"{MAIN}definedNames/*")):
            if name.get("localSheetId") in scopes:
                name.set("localSheetId", scopes[name.get("localSheetId")])
                child(self._workbook, "definedNames", _AFTER_NAMES).append(name)

    def saved(self) -> bytes:
        return self._package.saved()

    def _avoid_their_numbers(self, ours: Package) -> None:
        host = self._package
        sheets = list(host.related(host.main, "worksheet"))
        names = {name.get("name", "").casefold() for name in self._workbook.iterfind(f"{MAIN}definedNames/*")}
        renumber_tables(ours, [host.tree(part) for sheet in sheets for part in host.related(sheet, "table")], names)
        renumber_comments(ours, [host.content(part) for sheet in sheets for part in host.related(sheet, "vmlDrawing")])

    def _open_at(self, position: int) -> None:
        """Sheets that stay selected together would all take what is typed in one of them."""
        host = self._package
        for entry, relation in host.sheets():
            part = host.target(host.main, relation)
            if part and entry.getparent().index(entry) < position and b"tabSelected" in host.content(part):
                _select(host.tree(part), is_selected=False)
        views = child(self._workbook, "bookViews", ("sheets",))
        child(views, "workbookView").set("activeTab", str(position))


def _select(sheet: Element, *, is_selected: bool) -> None:
    for view in sheet.iterfind(f"{MAIN}sheetViews/{MAIN}sheetView"):
        view.attrib.pop("tabSelected", None)
        if is_selected:
            view.set("tabSelected", "1")
