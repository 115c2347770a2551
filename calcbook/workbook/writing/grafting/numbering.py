"""Numbers and names that must be unique in a workbook. Ours give way, since nothing refers to them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import count

from calcbook.workbook.writing.grafting.package import Element, Package

_SHAPE = re.compile(rb"_x0000_s(\d+)")
_BLOCKS = re.compile(rb'(<o:idmap [^>]*data=")([\d, ]+)')
_SHAPES_IN_A_BLOCK = 1024


def renumber_tables(output: Package, theirs: list[Element], ranges: set[str]) -> None:
    """`ranges` are the defined names, case-folded."""
    numbers = {table.get("id") for table in theirs}
    names = ranges | {table.get(key, "").casefold() for table in theirs for key in ("name", "displayName")}
    free = (str(number) for number in count(1) if str(number) not in numbers and f"table{number}" not in names)
    for part in _of_our_sheets(output, "table"):
        number = next(free)
        output.tree(part).attrib.update({"id": number, "name": f"Table{number}", "displayName": f"Table{number}"})


def renumber_comments(output: Package, theirs: list[bytes]) -> None:
    """The boxes of comments are numbered in blocks, and each block belongs to one sheet."""
    taken = [int(number) // _SHAPES_IN_A_BLOCK for drawing in theirs for number in _SHAPE.findall(drawing)]
    shift = max(taken, default=0)

    def blocks(found: re.Match[bytes]) -> bytes:
        return found[1] + b",".join(b"%d" % (int(block) + shift) for block in found[2].split(b","))

    def shape(found: re.Match[bytes]) -> bytes:
        return b"_x0000_s%d" % (int(found[1]) + shift * _SHAPES_IN_A_BLOCK)

    for part in _of_our_sheets(output, "vmlDrawing"):
        output.put(part, _SHAPE.sub(shape, _BLOCKS.sub(blocks, output.content(part))))


def _of_our_sheets(output: Package, sort: str) -> Iterator[str]:
    return (part for sheet in output.related(output.main, "worksheet") for part in output.related(sheet, sort))
