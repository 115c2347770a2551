"""The pictures, text boxes and charts that the user has put on a sheet of ours."""

from __future__ import annotations

from lxml import etree

from calcbook.workbook.writing.grafting.package import (
    MAIN,
    RELATED,
    RELATION_ID,
    Copier,
    Element,
    Package,
    child,
    name_of,
    remove,
)

_DRAWING = "{http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing}"
_DRAWING_TYPE = "application/vnd.openxmlformats-officedocument.drawing+xml"
_AFTER_DRAWING = ("legacyDrawing", "legacyDrawingHF", "picture", "oleObjects", "controls", "tableParts", "extLst")
_PIXEL, _POINT = 9525, 12700
"""In the units of a drawing."""
_DIGIT_PIXELS = 7


class Shape:
    """One thing that floats over a sheet."""

    def __init__(self, source: Package, sheet: str, drawing: str, anchor: Element) -> None:
        self._source, self._sheet, self.drawing, self.anchor = source, sheet, drawing, anchor

    def relations(self) -> list[Element]:
        named = set(self.anchor.xpath(".//@r:*", namespaces={"r": RELATED}))
        return [each for each in self._source.relations(self.drawing) if each.get("Id") in named]

    def add_to(self, output: Package, sheet: str, copier: Copier, row: int, column: int) -> None:
        drawing = _drawing_of(output, sheet)
        keys = {each.get("Id"): copier.copy_relation(self.drawing, each, drawing) for each in self.relations()}
        for element in self.anchor.iter(etree.Element):
            for name, key in element.attrib.items():
                if name.startswith(f"{{{RELATED}}}") and key:
                    element.set(name, keys.get(key) or "")
        for anchor in list(self.anchor.iter(f"{_DRAWING}twoCellAnchor")):
            self._fix_size(anchor)
        for corner in self.anchor.iter(f"{_DRAWING}from"):
            corner.find(f"{_DRAWING}row").text, corner.find(f"{_DRAWING}col").text = str(row - 1), str(column - 1)
        root = output.tree(drawing)
        _renumber(self.anchor, max((int(each.get("id")) for each in root.iter(f"{_DRAWING}cNvPr")), default=1) + 1)
        root.append(self.anchor)

    def _fix_size(self, anchor: Element) -> None:
        """Stretched between two cells, it would change its shape with our widths and heights."""
        first, last = (
            {name_of(each): int(each.text) for each in anchor.find(_DRAWING + corner)} for corner in ("from", "to")
        )
        stated = anchor.find("*/{*}spPr/{*}xfrm/{*}ext")
        if stated is not None and int(stated.get("cx", 0)) and not stated.getparent().get("rot"):
            width, height = int(stated.get("cx")), int(stated.get("cy"))
        else:
            sheet = self._source.tree(self._sheet)
            width = _width(sheet, range(first["col"] + 1, last["col"] + 1)) + last["colOff"] - first["colOff"]
            height = _height(sheet, range(first["row"] + 1, last["row"] + 1)) + last["rowOff"] - first["rowOff"]
        remove(anchor.findall(f"{_DRAWING}to"))
        anchor.tag = f"{_DRAWING}oneCellAnchor"
        anchor.attrib.clear()
        anchor.insert(1, anchor.makeelement(f"{_DRAWING}ext", cx=str(max(width, 0)), cy=str(max(height, 0))))


def shapes_on(source: Package, sheet: str) -> list[Shape]:
    drawings = source.related(sheet, "drawing")
    return [Shape(source, sheet, drawing, anchor) for drawing in drawings for anchor in source.tree(drawing)]


def _drawing_of(output: Package, sheet: str) -> str:
    drawing = next(output.related(sheet, "drawing"), None)
    if drawing is None:
        drawing = output.free_name("xl/drawings/drawing1.xml")
        output.put(drawing, etree.Element(f"{_DRAWING}wsDr", nsmap={"xdr": _DRAWING[1:-1]}), _DRAWING_TYPE)
        key = output.relate(sheet, f"{RELATED}/drawing", drawing)
        child(output.tree(sheet), "drawing", _AFTER_DRAWING).set(RELATION_ID, key)
    return drawing


def _renumber(anchor: Element, first: int) -> None:
    """An arrow keeps its place, but is no longer glued to the shapes at its ends."""
    for number, element in enumerate(anchor.iter(f"{_DRAWING}cNvPr"), first):
        element.set("id", str(number))
    remove(anchor.iter("{*}stCxn", "{*}endCxn"))


def _standard(sheet: Element, name: str, otherwise: float) -> float:
    return next((float(each.get(name, otherwise)) for each in sheet.iterfind(f"{MAIN}sheetFormatPr")), otherwise)


def _width(sheet: Element, columns: range) -> int:
    standard = _standard(sheet, "defaultColWidth", 9.14)
    widths = dict.fromkeys(columns, standard)
    for each in sheet.iterfind(f"{MAIN}cols/{MAIN}col"):
        spanned = range(max(int(each.get("min")), columns.start), min(int(each.get("max")) + 1, columns.stop))
        widths |= dict.fromkeys(spanned, 0 if _is_hidden(each) else float(each.get("width", standard)))
    return sum(round(width * _DIGIT_PIXELS) for width in widths.values()) * _PIXEL


def _height(sheet: Element, rows: range) -> int:
    standard = _standard(sheet, "defaultRowHeight", 15)
    heights = dict.fromkeys(rows, standard)
    for each in sheet.iterfind(f"{MAIN}sheetData/{MAIN}row[@r]"):
        if int(each.get("r")) in rows:
            heights[int(each.get("r"))] = 0 if _is_hidden(each) else float(each.get("ht", standard))
    return round(sum(heights.values()) * _POINT)


def _is_hidden(line: Element) -> bool:
    return line.get("hidden") in ("1", "true")
