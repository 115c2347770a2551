"""The places, other than cells, where a part of a workbook refers to cells."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Sequence
from copy import deepcopy
from typing import NamedTuple

from lxml import etree

from calcbook.workbook.writing.grafting.package import MAIN, RELATION_ID, Element, name_of, remove


class Moves(NamedTuple):
    """Each gives its text with the references moved."""

    formula: Callable[[str], str]
    hyperlink: Callable[[str], str]


Values = Callable[[str], Sequence[object] | None]
"""Gives the values of a range, `...` for one that is as it was; or `None` if the text is no plain range."""

_CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
_FORMULA_TAGS = [
    "{*}f",
    "{*}formula",
    "{*}formula1",
    "{*}formula2",
    "{*}calculatedColumnFormula",
    "{*}totalsRowFormula",
]
_FORMULA_ATTRIBUTES = ("textlink", "fmlaLink", "fmlaRange", "fmlaTxbx", "linkedCell", "listFillRange")
_IN_A_CONTROL = re.compile(rb"(?<=<x:Fmla)((?:Link|Range|Txbx|Pict)>)([^<]+)")


def move_references(root: Element, moves: Moves) -> None:
    for element in root.iter(*_FORMULA_TAGS):
        if element.text:
            element.text = moves.formula(element.text)
    for element in root.iter(etree.Element):
        for key in ("val",) if name_of(element) == "cfvo" else _FORMULA_ATTRIBUTES:
            if element.get(key):
                element.set(key, moves.formula(element.get(key)))
    for link in root.iter(f"{MAIN}hyperlink"):
        if link.get("location") and not link.get(RELATION_ID):
            link.set("location", moves.hyperlink(link.get("location")))


def moved_in_controls(drawing: bytes, moves: Moves) -> bytes:
    """The old sort of drawing that holds buttons and comments is not always well-formed XML."""

    def moved(found: re.Match[bytes]) -> bytes:
        return found[1] + html.escape(moves.formula(html.unescape(found[2].decode(errors="replace"))), False).encode()

    return _IN_A_CONTROL.sub(moved, drawing)


def renew_chart(root: Element, values_of: Values) -> None:
    """A chart keeps a copy of its figures, which is what a preview or a program that does not calculate shows."""
    for reference in root.iter(f"{_CHART}numRef", f"{_CHART}strRef"):
        values = values_of(reference.findtext(f"{_CHART}f", ""))
        if values is None:
            continue
        is_text = name_of(reference) == "strRef"
        tag = f"{_CHART}{'str' if is_text else 'num'}Cache"
        old = reference.find(tag)
        points = {} if old is None else {each.get("idx"): each for each in old.iterfind(f"{_CHART}pt")}
        cache = reference.makeelement(tag)
        cache.extend(() if old is None else map(deepcopy, old.iterfind(f"{_CHART}formatCode")))
        etree.SubElement(cache, f"{_CHART}ptCount", val=str(len(values)))
        for index, value in enumerate(values):
            if value is ... and str(index) in points:
                cache.append(points[str(index)])
            elif isinstance(value, float) or (is_text and isinstance(value, str)):
                point = etree.SubElement(cache, f"{_CHART}pt", idx=str(index))
                etree.SubElement(point, f"{_CHART}v").text = value if isinstance(value, str) else f"{value:.15g}"
        remove(reference.findall(tag))
        reference.insert(1, cache)


def drop_pivots_and_slicers(root: Element) -> None:
    """What a drawing, a chart or a table says of parts that are not carried."""
    remove(root.iter(f"{_CHART}pivotSource", f"{_CHART}pivotFmts"))
    for slicer in list(root.iter("{*}slicer", "{*}timeslicer")):
        remove([each for each in slicer.iterancestors() if each.getparent() is root])
    if root.tag == f"{MAIN}table":
        etree.strip_attributes(root, "tableType", "connectionId", "queryTableFieldId", "uniqueName")
        remove(root.iter(f"{MAIN}xmlColumnPr"))
