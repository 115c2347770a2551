"""What Excel demands of a file and LibreOffice does not. Breaking one of these makes Excel offer a repair."""

import io
import re
import zipfile
from functools import cache
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, takewhile
from xml.etree import ElementTree

import openpyxl
from openpyxl.utils import get_column_letter, range_boundaries

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_QUOTED = re.compile(r"'(?:[^']|'')*'!|\"(?:[^\"]|\"\")*\"")
_OF_2007 = re.compile(
    "ABS|ACOS|AND|ASIN|ATAN|CHAR|CHOOSE|COS|COUNTA?|COUNTBLANK|EXP|FORECAST|IF|IFERROR|INDEX|INT|ISNUMBER|LN|LOG10|MATCH|MAX|MIN|"
    "NA?|NOT|OR|PI|ROUND|ROWS?|COLUMN|SIGN|SIN|SQRT|SUM|SUMPRODUCT|TANH?|TRIM|VLOOKUP|CELL|ISERROR|LEFT|SEARCH|"
    "FIND|HYPERLINK|LOWER|MID|MOD|SMALL|COUNTIF|SUBSTITUTE|LEN|T|INDIRECT|ISREF|LOOKUP|SUMIF"
)
_GUARDED = re.compile(r"IFERROR\((SUMPRODUCT\(1\*)?_xlfn\.(ISFORMULA|SHEETS?)\(")
"""Of Excel 2013. An older one takes the other branch."""
_TEXT = re.compile(r'"(?:[^"]|"")*"')
_CELL = r"\$?[A-Z]{1,3}\$?\d+"
_RANGE = re.compile(rf"{_CELL}:{_CELL}")
_TOKEN = re.compile(rf"[\w.]*\(|{_CELL}:{_CELL}|[\w.$]+|\S")
_TAKE_RANGES = {
    *("SUM", "SUMPRODUCT", "MAX", "MIN", "COUNT", "COUNTA", "COUNTBLANK", "COUNTIF", "SMALL", "ROWS"),
    *("INDEX", "MATCH", "VLOOKUP", "FORECAST", "AND", "OR"),
}
_REFERENCE = re.compile(rf"('(?:[^']|'')*'!)?(?<![\w.])({_CELL}(?::{_CELL})?|\$\d+:\$\d+)(?![\w(])")
_ONLY_PLACE = re.compile(rf"\b(ROWS?|COLUMN|SHEET)\({_REFERENCE.pattern}\)")
"""These do not read the cells that they name."""
_WHOLE = (1, 1, 16384, 1048576)
_LIKE_A_CELL = re.compile(r"[a-z]{1,3}\d+|r\d*(c\d*)?|c\d*|true|false", re.IGNORECASE)


def faults(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: ElementTree.fromstring(archive.read(name)) for name in archive.namelist() if "media" not in name}
    book = parts["xl/workbook.xml"]
    tabs = [sheet.get("name") for sheet in _all(book, "sheet")]
    names = [(each.get("localSheetId"), each.get("name").lower()) for each in _all(book, "definedName")]
    found = [f"tab {tab}" for tab in tabs if len(tab) > 31 or tab.lower() == "history"]
    found += [
        f"name {each.get('name')}: {fault}" for each in _all(book, "definedName") for fault in _of_name(each, tabs)
    ]
    found += _of_styles(parts["xl/styles.xml"])
    found += [f"name {name}" for name in names if names.count(name) > 1 or _LIKE_A_CELL.fullmatch(name[1])]
    strings = ["".join(item.itertext()) for item in parts.get("xl/sharedStrings.xml", ())]
    for number, tab in enumerate(tabs, 1):
        sheet, related = parts[f"xl/worksheets/sheet{number}.xml"], f"xl/worksheets/_rels/sheet{number}.xml.rels"
        targets = [each.get("Target").replace("..", "xl") for each in parts.get(related, ())]
        known = {name for scope, name in names if scope == str(number - 1)}
        own = [*_of_sheet(sheet, tabs, known), *_of_layout(sheet)]
        own += [fault for name in targets if "/tables/" in name for fault in _of_table(parts[name], sheet, strings)]
        found += [f"{tab}: {fault}" for fault in own]
    return found


def _all(element, tag):
    return element.iter(_MAIN + tag)


def _of_sheet(sheet, tabs, names):
    # Rows of a column differ only in their numbers.
    cells = [each for tag in ("f", "formula") for each in _all(sheet, tag)]
    for each in {re.sub(r"\d", "1", each.text): each for each in cells}.values():
        found = _of_formula(each.text, tabs, names, is_array=each.get("t") == "array")
        yield from (f"{fault} in {each.text[:80]}" for fault in found)
    # Excel refuses to insert or delete a row within an array of several cells.
    yield from ("array formula" for each in _all(sheet, "f") if each.get("t") and ":" in each.get("ref", ":"))
    for rule in _all(sheet, "dataValidation"):
        if len(rule.get("prompt", "")) > 255 or len(rule.findtext(_MAIN + "formula1", "")) > 257:
            yield f"long validation at {rule.get('sqref')}"
    for link in _all(sheet, "hyperlink"):
        if _tab_of(link.get("location")) not in tabs:
            yield f"dead link {link.get('location')}"
    yield from ("long footer" for footer in _all(sheet, "oddFooter") if len(footer.text) > 255)


def _of_name(name, tabs):
    yield from (
        f"no sheet {quoted}"
        for quoted in _QUOTED.findall(name.text)
        if quoted[0] == "'" and _tab_of(quoted) not in tabs
    )
    if name.get("name") == "_xlnm.Print_Area":
        areas = _QUOTED.sub("", name.text).replace("$", "").split(",")
        boxes = [range_boundaries(area.rpartition("!")[2]) for area in areas]
        if any(left > right or top > bottom for left, top, right, bottom in boxes):
            yield "reversed area"


def _of_styles(styles):
    formats = {each.get("formatCode") for each in _all(styles, "numFmt")}
    found = [
        f"number format {code[:40]}" for code in formats if len(code) > 255 or _QUOTED.sub("", code).count(";") > 3
    ]
    found += ["too many number formats"] * (len(formats) > 200)
    fonts = (font for style in _all(styles, "dxf") for font in _all(style, "font"))
    return found + [
        "conditional format with a font's name or size" for font in fonts if [*_all(font, "sz"), *_all(font, "name")]
    ]


def _of_layout(sheet):
    yield from _overlaps("merged cells", [each.get("ref") for each in _all(sheet, "mergeCell")])
    yield from _overlaps(
        "validations", [ref for each in _all(sheet, "dataValidation") for ref in each.get("sqref").split()]
    )
    columns = [(int(each.get("min")), int(each.get("max"))) for each in _all(sheet, "col")]
    yield from ("columns overlap" for before, after in pairwise(columns) if after[0] <= before[1])
    for row in _all(sheet, "row"):
        if float(row.get("ht", 0)) > 409.5 or int(row.get("outlineLevel", 0)) > 7:
            yield f"row {row.get('r')} too tall or too deep"
    for tag in ("rowBreaks", "colBreaks"):
        yield from (f"too many {tag}" for breaks in _all(sheet, tag) if len(breaks) > 1023)
    for tag in ("formula", "formula1"):
        for rule in (each.text for each in _all(sheet, tag)):
            if "!" in _TEXT.sub("", rule):
                yield f"another sheet in the rule {rule[:80]}"


def _overlaps(what, references):
    open_boxes = []
    for left, top, right, bottom in sorted(map(range_boundaries, references), key=lambda box: box[1]):
        open_boxes = [box for box in open_boxes if box[2] >= top]
        if any(left <= box[1] and box[0] <= right for box in open_boxes):
            yield f"{what} overlap at {get_column_letter(left)}{top}"
        open_boxes.append((left, right, bottom))


def _intersections(bare):
    """Where Excel takes one cell of a range, the one in the formula's row, and LibreOffice may take them all.

    Only SUMPRODUCT makes Excel calculate with whole ranges, and not through an IF within it.
    """
    calls, tokens = [], _TOKEN.findall(bare)
    for before, token, after in zip(["(", *tokens], tokens, [*tokens[1:], ")"], strict=False):
        if token.endswith("("):
            calls.append(token[:-1])
        elif token == ")":
            calls.pop()
        elif _RANGE.fullmatch(token):
            functions = [name for name in calls if name]
            is_argument = before[-1] in "(," and after in "),"
            if is_argument and functions and functions[-1] in _TAKE_RANGES:
                continue
            within = [*takewhile("SUMPRODUCT".__ne__, reversed(functions))]
            if within == functions[::-1] or {"IF", "IFERROR", "CHOOSE", "N", "T", "VLOOKUP", "INDEX"} & {*within}:
                yield "implicit intersection"


def circles(data):
    """A circle of cells, or none. Excel warns of one that LibreOffice passes because its branch is not taken."""
    book = openpyxl.load_workbook(io.BytesIO(data))
    formulas = {
        sheet.title: {
            at: getattr(cell.value, "text", cell.value) for at, cell in sheet._cells.items() if cell.data_type == "f"
        }
        for sheet in book
    }

    @cache
    def within(tab, area):
        left, top, right, bottom = (edge or other for edge, other in zip(range_boundaries(area), _WHOLE, strict=True))
        cells = formulas[tab] if ":" in area else formulas[tab].keys() & {(top, left)}
        return [(tab, row, column) for row, column in cells if top <= row <= bottom and left <= column <= right]

    def read_by(tab, formula):
        names = book[tab].defined_names
        formula = _ONLY_PLACE.sub("", _TEXT.sub("", formula))
        formula = re.sub(
            r"'(?:[^']|'')*'!|[a-z_]\w+", lambda word: names[word[0]].value if word[0] in names else word[0], formula
        )
        for prefix, area in _REFERENCE.findall(formula):
            yield from within(_tab_of(prefix) or tab, area.replace("$", ""))

    graph = {(tab, *at): {*read_by(tab, text)} for tab, cells in formulas.items() for at, text in cells.items()}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return [f"{tab}!{get_column_letter(column)}{row}" for tab, row, column in error.args[1]]
    return []


def _tab_of(reference):
    return reference.rpartition("!")[0].removeprefix("'").removesuffix("'").replace("''", "'")


def _of_formula(formula, tabs, names, *, is_array=False):
    if len(formula) > 8192:
        yield "too long"
    for quoted in _QUOTED.findall(formula):
        if quoted[0] == "'" and _tab_of(quoted) not in tabs:
            yield f"no sheet {quoted}"
        if len(quoted.replace('""', '"').encode("utf-16-le")) > 2 * 257:
            yield "text too long"
    bare, calls = _GUARDED.sub(r"IFERROR(\1ISNUMBER(", _QUOTED.sub("", formula)), []
    yield from () if is_array else _intersections(bare)
    for word in re.findall(r"(?<![\w$.])[A-Za-z_][\w.]*\b(?!\()", bare):
        if not re.fullmatch(r"[A-Z]{1,3}\d+|TRUE|FALSE", word) and word not in names:
            yield f"unknown name {word}"
    for function, sign in re.findall(r"([A-Za-z_][\w.]*)?([(),])", bare):
        if sign == "(":
            calls.append([function, 1])
        elif sign == ",":
            calls[-1][1] += 1
        elif calls.pop()[1] > 255:
            yield "too many arguments"
        if sign == "(" and function and not _OF_2007.fullmatch(function):
            yield f"unknown function {function}"
        if sum(bool(name) for name, _ in calls) > 64:
            yield "nested too deeply"


def _of_table(table, sheet, strings):
    left, top, right, bottom = range_boundaries(table.get("ref"))
    row = next(row for row in _all(sheet, "row") if row.get("r") == str(top))
    texts = {cell.get("r"): strings[int(cell[0].text)] for cell in row if cell.get("t") == "s"}
    headers = [column.get("name") for column in _all(table, "tableColumn")]
    for column, header in enumerate(headers, left):
        if texts.get(f"{get_column_letter(column)}{top}") != header or len(header) > 255:
            yield f"header {header[:40]!r}"
    if len({header.lower() for header in headers}) < len(headers):
        yield "a header twice"
    for merged in _all(sheet, "mergeCell"):
        first_column, first_row, _, _ = range_boundaries(merged.get("ref"))
        if top <= first_row <= bottom and first_column <= right:
            yield f"merged cells {merged.get('ref')} in a table"
