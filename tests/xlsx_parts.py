"""Cells read and typed straight in a workbook's XML: ten times quicker than openpyxl, and apart from our own reader."""

import html
import io
import posixpath
import re
import zipfile

from lxml import etree

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
RELATION = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
CELL = re.compile(r'<c r="([A-Z]+\d+)"([^>]*+)(?<!/)>((?:[^<]++|<(?!/c>))*+)</c>')
STYLED = re.compile(r'<c r="([A-Z]+\d+)" s="(\d+)"')
FORMULA = re.compile(r"<f(?:ormula)?(?: [^>]*)?>([^<]+)</f")
SORT = re.compile(r' t="(\w+)"')
VALUE = re.compile(r"<v(?: [^>]*)?>([^<]*)</v>")
SORT_BEFORE_FORMULA = re.compile(r' t="\w+"(?=><f[ >/])')
STORED_AFTER_FORMULA = re.compile(r"<v(?:(?<=</f><v)|(?<=/><v))(?: [^>]*)?>[^<]*</v>")
TEXT = re.compile(r"<t(?: [^>]*)?>([^<]*)</t>")


def _sheet_parts(archive):
    targets = {each.get("Id"): each.get("Target") for each in etree.XML(archive.read("xl/_rels/workbook.xml.rels"))}
    sheets = etree.XML(archive.read("xl/workbook.xml")).iter(f"{MAIN}sheet")
    return {each.get("name"): posixpath.join("xl", targets[each.get(RELATION)]).lstrip("/") for each in sheets}


def tabs_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return list(_sheet_parts(archive))


def _shared_texts(archive):
    if "xl/sharedStrings.xml" not in archive.namelist():
        return []
    entries = etree.XML(archive.read("xl/sharedStrings.xml"))
    return ["".join(piece.text or "" for piece in entry.iter(f"{MAIN}t")) for entry in entries]


def _value(attributes, content, shared):
    sort = found[1] if (found := SORT.search(attributes)) else "n"
    if sort == "inlineStr":
        return html.unescape("".join(TEXT.findall(content)))
    if not (found := VALUE.search(content)) or not (text := found[1]):
        return ""
    if sort == "n":
        return int(text) if text.lstrip("-").isdigit() else float(text)
    if sort == "s":
        return shared[int(text)]
    return text == "1" if sort == "b" else html.unescape(text)


def stored_values(data):
    """By (tab, cell). A date is its number."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        shared = _shared_texts(archive)
        return {
            (tab, cell): value
            for tab, part in _sheet_parts(archive).items()
            for cell, attributes, content in CELL.findall(archive.read(part).decode())
            if (value := _value(attributes, content, shared)) != ""
        }


def cells_filled_with(data, colour):
    """The (tab, cell) of each cell that has this fill of its own, whatever a conditional format may show."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        styles = etree.XML(archive.read("xl/styles.xml"))
        colours = [fill.find(f".//{MAIN}fgColor") for fill in styles.find(f"{MAIN}fills")]
        fills = {
            number for number, each in enumerate(colours) if each is not None and each.get("rgb") == f"FF{colour[1:]}"
        }
        looks = {
            number for number, each in enumerate(styles.find(f"{MAIN}cellXfs")) if int(each.get("fillId")) in fills
        }
        return [
            (tab, cell)
            for tab, part in _sheet_parts(archive).items()
            for cell, look in STYLED.findall(archive.read(part).decode())
            if int(look) in looks
        ]


def formulas(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = (archive.read(part).decode() for part in _sheet_parts(archive).values())
        return [html.unescape(text) for xml in parts for text in FORMULA.findall(xml)]


def _without_stored_values(xml):
    return STORED_AFTER_FORMULA.sub("", SORT_BEFORE_FORMULA.sub("", xml))


def _with_number(xml, cell, number):
    pattern = rf'<c r="{cell}"( s="\d+")?[^>]*?(?:/>|>.*?</c>)'
    is_text = isinstance(number, str)
    rest = f' t="inlineStr"><is><t>{html.escape(number)}</t></is>' if is_text else f"><v>{float(number)!r}</v>"
    if is_text and number.startswith("="):
        rest = f"><f>{html.escape(number[1:])}</f>"
    xml, count = re.subn(pattern, lambda old: f'<c r="{cell}"{old[1] or ""}{rest}</c>', xml, count=1, flags=re.DOTALL)
    if not count:
        raise KeyError(cell)
    return xml


def with_numbers(data, numbers):
    """With no stored values, and with `numbers`, texts or formulas by (tab, cell). KeyError for an absent cell."""
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(saved, "w") as copy:
        parts = _sheet_parts(archive)
        sheets = {part: _without_stored_values(archive.read(part).decode()) for part in parts.values()}
        for (tab, cell), number in numbers.items():
            sheets[parts[tab]] = _with_number(sheets[parts[tab]], cell, number)
        for name in archive.namelist():
            copy.writestr(name, sheets[name] if name in sheets else archive.read(name))
    return saved.getvalue()
