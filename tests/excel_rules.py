"""What Excel demands of a file and LibreOffice does not. Breaking one of these makes Excel offer a repair."""

import io
import re
import zipfile
from xml.etree import ElementTree

from openpyxl.utils import get_column_letter, range_boundaries

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_QUOTED = re.compile(r"'(?:[^']|'')*'!|\"(?:[^\"]|\"\")*\"")
_OF_2007 = re.compile(
    "ABS|ACOS|AND|ASIN|ATAN|CHAR|CHOOSE|COS|COUNTA?|COUNTBLANK|EXP|FORECAST|IF|IFERROR|INDEX|INT|ISNUMBER|LN|LOG10|MATCH|MAX|MIN|"
    "NA?|NOT|OR|PI|ROUND|ROWS?|COLUMN|SIGN|SIN|SQRT|SUM|SUMPRODUCT|TANH?|TRIM|VLOOKUP|CELL|ISERROR|LEFT|SEARCH|"
    "FIND|HYPERLINK|LOWER|MID|MOD|SMALL|COUNTIF|SUBSTITUTE|T"
)
_GUARDED = re.compile(r"IFERROR\((SUMPRODUCT\(1\*)?_xlfn\.(ISFORMULA|SHEETS?)\(")
"""Of Excel 2013. An older one takes the other branch."""
_LIKE_A_CELL = re.compile(r"[a-z]{1,3}\d+|r\d*(c\d*)?|c\d*|true|false", re.IGNORECASE)


def faults(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: ElementTree.fromstring(archive.read(name)) for name in archive.namelist() if "media" not in name}
    book = parts["xl/workbook.xml"]
    tabs = [sheet.get("name") for sheet in _all(book, "sheet")]
    names = [(each.get("localSheetId"), each.get("name").lower()) for each in _all(book, "definedName")]
    found = [f"tab {tab}" for tab in tabs if len(tab) > 31 or tab.lower() == "history"]
    found += [f"name {name}" for name in names if names.count(name) > 1 or _LIKE_A_CELL.fullmatch(name[1])]
    strings = ["".join(item.itertext()) for item in parts.get("xl/sharedStrings.xml", ())]
    for number, tab in enumerate(tabs, 1):
        sheet, related = parts[f"xl/worksheets/sheet{number}.xml"], f"xl/worksheets/_rels/sheet{number}.xml.rels"
        targets = [each.get("Target").replace("..", "xl") for each in parts.get(related, ())]
        known = {name for scope, name in names if scope == str(number - 1)}
        own = [*_of_sheet(sheet, tabs, known)]
        own += [fault for name in targets if "/tables/" in name for fault in _of_table(parts[name], sheet, strings)]
        found += [f"{tab}: {fault}" for fault in own]
    return found


def _all(element, tag):
    return element.iter(_MAIN + tag)


def _of_sheet(sheet, tabs, names):
    # Rows of a column differ only in their numbers.
    shapes = {re.sub(r"\d", "1", each.text): each.text for tag in ("f", "formula") for each in _all(sheet, tag)}
    for formula in shapes.values():
        yield from (f"{fault} in {formula[:80]}" for fault in _of_formula(formula, tabs, names))
    yield from ("array formula" for each in _all(sheet, "f") if each.get("t"))
    for rule in _all(sheet, "dataValidation"):
        if len(rule.get("prompt", "")) > 255 or len(rule.findtext(_MAIN + "formula1", "")) > 257:
            yield f"long validation at {rule.get('sqref')}"
    for link in _all(sheet, "hyperlink"):
        if _tab_of(link.get("location")) not in tabs:
            yield f"dead link {link.get('location')}"
    yield from ("long footer" for footer in _all(sheet, "oddFooter") if len(footer.text) > 255)


def _tab_of(reference):
    return reference.rpartition("!")[0].removeprefix("'").removesuffix("'").replace("''", "'")


def _of_formula(formula, tabs, names):
    if len(formula) > 8192:
        yield "too long"
    for quoted in _QUOTED.findall(formula):
        if quoted[0] == "'" and _tab_of(quoted) not in tabs:
            yield f"no sheet {quoted}"
        if len(quoted.replace('""', '"').encode("utf-16-le")) > 2 * 257:
            yield "text too long"
    bare, calls = _GUARDED.sub(r"IFERROR(\1N(", _QUOTED.sub("", formula)), []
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
