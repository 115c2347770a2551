"""The formats of one workbook's sheets, added to another's. Only those in use are added, and none twice."""

from __future__ import annotations

from copy import deepcopy
from functools import cache

from lxml import etree

from calcbook.workbook.writing.grafting.package import MAIN, Element, Package, child, remove

_ORDER = (
    "numFmts",
    "fonts",
    "fills",
    "borders",
    "cellStyleXfs",
    "cellXfs",
    "cellStyles",
    "dxfs",
    "tableStyles",
    "colors",
    "extLst",
)
_FIRST_OWN_NUMBER_FORMAT = 164


class Styles:
    """`cell` and `difference` turn the number of a format in the source into its number in the output."""

    def __init__(self, source: Package, output: Package) -> None:
        self._ours = output.tree(next(output.related(output.main, "styles")))
        part = next(source.related(source.main, "styles"), None)
        self._theirs = source.tree(part) if part else deepcopy(self._ours)
        self._known: dict[str, dict[bytes, int]] = {}
        self.cell, self.difference, self._named = cache(self._cell), cache(self._difference), cache(self._named_style)

    def take_look(self, source: Package, output: Package) -> None:
        """What the source has set for its whole workbook. Call this before any format is added."""
        self._take_theme(source, output)
        self._take_standard_font()
        self._take_palette_and_table_styles()

    def _list(self, name: str) -> Element:
        return child(self._ours, name, _ORDER[_ORDER.index(name) + 1 :])

    def _their(self, name: str, index: str) -> Element | None:
        listing = self._theirs.find(MAIN + name)
        is_there = listing is not None and index.isdigit() and int(index) < len(listing)
        return deepcopy(listing[int(index)]) if is_there else None

    def _add(self, name: str, item: Element | None) -> str:
        if item is None:
            return "0"
        listing = self._list(name)
        if name not in self._known:
            self._known[name] = {_spelt(each): index for index, each in reversed(list(enumerate(listing)))}
        index = self._known[name].setdefault(_spelt(item), len(listing))
        if index == len(listing):
            _append(listing, item)
        return str(index)

    def _cell(self, index: str) -> str:
        style = self._format("cellXfs", index)
        if style is not None:
            style.set("xfId", self._named(style.get("xfId", "0")))
        return self._add("cellXfs", style)

    def _format(self, name: str, index: str) -> Element | None:
        style = self._their(name, index)
        if style is not None:
            for key, listing in (("fontId", "fonts"), ("fillId", "fills"), ("borderId", "borders")):
                style.set(key, self._add(listing, self._their(listing, style.get(key, "0"))))
            style.set("numFmtId", self._number_format(style.get("numFmtId", "0")))
        return style

    def _named_style(self, index: str) -> str:
        names = [each for each in self._theirs.iterfind(f"{MAIN}cellStyles/*") if each.get("xfId") == index]
        style = self._format("cellStyleXfs", index) if names and names[0].get("builtinId") != "0" else None
        if style is None:
            return "0"
        ours = {each.get("name"): each.get("xfId") for each in self._list("cellStyles")}
        if names[0].get("name") in ours:
            return ours[names[0].get("name")]
        name = deepcopy(names[0])
        name.set("xfId", str(len(self._list("cellStyleXfs"))))
        _append(self._list("cellStyleXfs"), style)
        _append(self._list("cellStyles"), name)
        return name.get("xfId")

    def _number_format(self, number: str) -> str:
        theirs = {each.get("numFmtId"): each.get("formatCode") for each in self._theirs.iterfind(f"{MAIN}numFmts/*")}
        if number not in theirs:
            return number
        return "0" if theirs[number].casefold() == "general" else self._number_of(theirs[number])

    def _number_of(self, code: str) -> str:
        ours = {each.get("formatCode"): each.get("numFmtId") for each in self._ours.iter(f"{MAIN}numFmt")}
        listed = {each.get("formatCode"): each.get("numFmtId") for each in self._list("numFmts")}
        if code not in listed:
            listed[code] = str(max([_FIRST_OWN_NUMBER_FORMAT - 1, *map(int, ours.values())]) + 1)
            _append(self._list("numFmts"), etree.Element(f"{MAIN}numFmt", numFmtId=listed[code], formatCode=code))
        return listed[code]

    def _difference(self, index: str) -> str:
        """A format that a condition or a table lays over a cell's own."""
        style = self._their("dxfs", index)
        if style is None:
            style = etree.Element(f"{MAIN}dxf")
        for number in style.iterfind(f"{MAIN}numFmt"):
            if int(number.get("numFmtId", 0)) >= _FIRST_OWN_NUMBER_FORMAT:
                number.set("numFmtId", self._number_of(number.get("formatCode", "General")))
        return self._add("dxfs", style)

    def _take_theme(self, source: Package, output: Package) -> None:
        """The user's colours and fonts are named by their theme, so ours must do without one."""
        for part in source.related(source.main, "theme"):
            theme = source.tree(part)
            remove(theme.xpath("//*[local-name()='blipFill'][*[local-name()='blip']]/*[local-name()='blip']"))
            output.put(next(output.related(output.main, "theme")), theme)
        free_of_theme(self._ours)

    def _take_standard_font(self) -> None:
        """The first font is that of empty cells, and the measure of all column widths."""
        style = self._their("cellXfs", "0")
        font = self._their("fonts", "0" if style is None else style.get("fontId", "0"))
        if font is None:
            return
        fonts = self._list("fonts")
        for style in self._list("cellXfs")[1:]:
            if style.get("fontId") == "0":
                style.attrib.update({"fontId": str(len(fonts)), "applyFont": "1"})
        first = fonts[0]
        fonts.insert(0, font)
        _append(fonts, first)

    def _take_palette_and_table_styles(self) -> None:
        for colours in self._theirs.iterfind(f"{MAIN}colors"):
            self._list("colors")[:] = [deepcopy(each) for each in colours]
        for style in self._theirs.iterfind(f"{MAIN}tableStyles/*"):
            for element in style.iterfind("*[@dxfId]"):
                element.set("dxfId", self.difference(element.get("dxfId")))
            _append(self._list("tableStyles"), deepcopy(style))


def free_of_theme(styles: Element) -> None:
    remove(styles.iterfind(f"{MAIN}fonts/*/{MAIN}scheme"))
    for colour in styles.iterfind(f"{MAIN}fonts/*/{MAIN}color[@theme='1']"):
        colour.attrib.clear()
        colour.set("rgb", "FF000000")


def _append(listing: Element, item: Element) -> None:
    for key in [key for key in item.attrib if key.startswith("{")]:
        del item.attrib[key]  # Marks of revisions, whose namespaces our file does not declare.
    listing.append(item)
    listing.set("count", str(len(listing)))


def _spelt(item: Element) -> bytes:
    return repr([(each.tag, sorted(each.attrib.items())) for each in item.iter()]).encode()
