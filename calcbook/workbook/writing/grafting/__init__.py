"""Grafting the user's own sheets, names and pictures from the file that was read into the file that was written.

The parts are copied as XML, so whatever they hold comes along, also what no library of ours could write.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property

from calcbook.core.spreadsheet.cells import Address, Content, Position
from calcbook.core.spreadsheet.source import Source
from calcbook.workbook.writing.grafting import cells, references
from calcbook.workbook.writing.grafting.drawings import Shape, shapes_on
from calcbook.workbook.writing.grafting.numbering import renumber_comments, renumber_tables
from calcbook.workbook.writing.grafting.package import (
    MAIN,
    RELATION_ID,
    Copier,
    Element,
    Package,
    child,
    remove,
    sort_of,
)
from calcbook.workbook.writing.grafting.styles import Styles

_LEFT_OUT = {"pivotTable", "slicer", "timeline", "control", "queryTable", "tableSingleCells", "worksheet", "chartsheet"}
_WITH_REFERENCES = {"drawing", "chart", "chartEx", "chartUserShapes", "table", "ctrlProp"}
_FOR_RICH_CELLS = re.compile(r"sheetMetadata|rd[A-Z]\w+|richValueRel|richStyles")
_AFTER_NAMES = ("calcPr", "oleSize", "extLst")


@dataclass
class Renewal:
    """What the run has made of the user's cells. Tabs are those of the input."""

    tabs: Mapping[str, str]
    """The name of each sheet in the output."""
    formulas: Mapping[str, Mapping[Position, str | None]]
    values: Mapping[str, Mapping[Position, Content]]
    names: Mapping[tuple[str, str], str]
    """The defined names to carry, as `Source.names` has them, with their references moved."""
    values_of: references.Values
    place_of_shape: Mapping[str, Callable[[int, int], Address]]


class Graft:
    def __init__(self, source: Source) -> None:
        self._source, self._package = source, Package(source.data)
        self._sheets = dict(zip(source.sheets, self._package.sheets(), strict=False))
        self._own = [tab for tab, sheet in source.sheets.items() if sheet.role == "own" and sheet.can_be_carried]
        self._charts: dict[str, Element] = {}
        self._shapes: list[tuple[str, Position, Shape]] = []
        for tab, sheet in source.sheets.items():
            if sheet.shapes and not sheet.takes_no_remarks:
                drawn = shapes_on(self._package, self._part(tab))
                self._shapes += [(tab, position, drawn[number]) for number, position in sheet.shapes.items()]

    def move_references(self, mover_on: Callable[[str], references.Moves]) -> None:
        """All but those in cells and names. `mover_on` is given the tab that they are seen from."""
        for tab in self._own:
            part = self._part(tab)
            for element in self._package.tree(part):
                if element.tag != f"{MAIN}sheetData":
                    references.move_references(element, mover_on(tab))
            self._move_in_related(part, self._package.relations(part), mover_on(tab))
        for tab, _, shape in self._shapes:
            references.move_references(shape.anchor, mover_on(tab))
            self._move_in_related(shape.drawing, shape.relations(), mover_on(tab))

    def onto(self, written: bytes, renewal: Renewal) -> bytes:
        """`written` has an empty sheet in the place of each that is grafted."""
        self._output = output = Package(written)
        self._copier = Copier(self._package, output, self._adapt)
        places = {entry.get("name"): (entry, relation) for entry, relation in output.sheets()}
        for chart in self._charts.values():
            references.renew_chart(chart, renewal.values_of)
        theirs = [part for tab in self._own for part in self._package.related(self._part(tab), "vmlDrawing")]
        renumber_comments(output, [self._package.content(part) for part in theirs])
        tables = [self._package.tree(part) for part in self._tables()]
        renumber_tables(output, tables, {name for _, name in renewal.names})
        if self._own or self._shapes:
            self._styles = Styles(self._package, output)
            self._styles.take_look(self._package, output)
        for tab in self._own:
            self._add_sheet(tab, places[renewal.tabs[tab]], renewal)
        for tab, position, shape in self._shapes:
            at = renewal.place_of_shape[tab](*position)
            sheet = output.target(output.main, places[at.tab][1]) or ""
            shape.add_to(output, sheet, self._copier, at.row, at.column)
        self._add_names(renewal, list(places))
        self._add_shared_parts()
        return output.saved()

    def _part(self, tab: str) -> str:
        return self._package.target(self._package.main, self._sheets[tab][1]) or ""

    def _tables(self) -> Iterator[str]:
        return (part for tab in self._own for part in self._package.related(self._part(tab), "table"))

    def _move_in_related(self, part: str, relations: list[Element], moves: references.Moves) -> None:
        package = self._package
        for relation in relations:
            target, sort = package.target(part, relation), sort_of(relation)
            if target and sort == "vmlDrawing":
                package.put(target, references.moved_in_controls(package.content(target), moves))
            elif target and sort in _WITH_REFERENCES and target not in self._charts:
                root = package.tree(target)
                references.drop_pivots_and_slicers(root)
                references.move_references(root, moves)
                if sort != "table":
                    self._charts[target] = root
                self._move_in_related(target, package.relations(target), moves)

    def _adapt(self, sort: str, part: str) -> bool:
        if sort == "table":
            cells.restyle_differences(self._package.tree(part), self._styles)
        elif sort == "comments":
            remove(self._package.tree(part).iter(f"{MAIN}phoneticPr"))
        return sort not in _LEFT_OUT

    @cached_property
    def _strings(self) -> cells.Strings:
        return cells.Strings(self._package, self._output)

    def _add_sheet(self, tab: str, place: tuple[Element, Element], renewal: Renewal) -> None:
        output, part, (entry, relation) = self._output, self._part(tab), place
        root, copy = self._package.tree(part), output.target(output.main, relation) or ""
        cells.restyle(root, self._styles, self._strings, self._source.counts_from_1904)
        cells.renew(root, renewal.formulas.get(tab, {}), renewal.values.get(tab, {}))
        for element in root:
            if element.tag != f"{MAIN}sheetData":
                cells.restyle_differences(element, self._styles)
        for view in root.iterfind(f"{MAIN}sheetViews/*"):
            view.attrib.pop("tabSelected", None)
            view.set("workbookViewId", "0")
        remove([*root.findall(f"{MAIN}sheetViews/*")[1:], *root.iterfind(f"{MAIN}customSheetViews")])
        self._copier.copy_relations(part, copy)
        output.put(copy, root, self._package.content_type(part))
        relation.set("Type", self._sheets[tab][1].get("Type"))
        if state := self._sheets[tab][0].get("state"):
            entry.set("state", state)

    def _add_names(self, renewal: Renewal, tabs: list[str]) -> None:
        workbook = self._package.tree(self._package.main)
        scopes = {entry: tab for tab, (entry, _) in self._sheets.items()}
        listed = [scopes.get(entry) for entry in workbook.iterfind(f"{MAIN}sheets/*")]
        for name in map(deepcopy, workbook.iterfind(f"{MAIN}definedNames/*")):
            scope = name.get("localSheetId")
            tab = "" if scope is None else listed[int(scope)] if int(scope) < len(listed) else None
            if tab is not None and (key := (tab.casefold(), name.get("name", "").casefold())) in renewal.names:
                name.text = renewal.names[key]
                if tab:
                    name.set("localSheetId", str(tabs.index(renewal.tabs[tab])))
                child(self._output.tree(self._output.main), "definedNames", _AFTER_NAMES).append(name)

    def _add_shared_parts(self) -> None:
        """Those that the whole workbook keeps for its sheets. Our own file has none of these sorts."""
        package, output = self._package, self._output
        roots = [package.tree(self._part(tab)) for tab in self._own]
        has_rich_cells = any(root.xpath("boolean(*/*/*[@cm or @vm])") for root in roots)
        has_threads = any(any(package.related(self._part(tab), "threadedComment")) for tab in self._own)
        keys = {}
        for relation in package.relations(package.main):
            sort = sort_of(relation)
            is_needed = {"person": has_threads, "FeaturePropertyBag": bool(roots), "externalLink": True}.get(sort)
            if is_needed or (has_rich_cells and _FOR_RICH_CELLS.fullmatch(sort)):
                keys[relation.get("Id")] = self._copier.copy_relation(package.main, relation, output.main)
        for link in package.tree(package.main).iterfind(f"{MAIN}externalReferences/*"):
            if key := keys.get(link.get(RELATION_ID)):
                links = child(output.tree(output.main), "externalReferences", ("definedNames", *_AFTER_NAMES))
                links.append(links.makeelement(link.tag, {RELATION_ID: key}))
