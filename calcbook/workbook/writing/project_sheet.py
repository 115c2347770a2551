"""The Project sheet: what goes on the cover, the revisions, and the free-text chapters with their pictures."""

from __future__ import annotations

import io
from collections.abc import Sequence

from calcbook.core.project import FORMAT, Chapter, Details, Picture, Revision
from calcbook.messages import Language, languages
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.missing import Missing
from calcbook.workbook.writing.page import Page, Spot, relative
from calcbook.workbook.writing.reference import GENERATED
from calcbook.workbook.writing.shown import Live, fixed_text, show, worded
from calcbook.workbook.writing.styles import MISSING_TEXT, NAVY
from calcbook.workbook.writing.syntax import reduced
from calcbook.workbook.writing.table_tabs import link_to

_WIDTHS = (18, 60, 44, 18, 19, 19)
_LAST = len(_WIDTHS) - 1
_LOGO_PIXELS, _PICTURE_PIXELS, _WIDEST_PIXELS = 70, 150, 440
_EMPTY_ROWS = 3


def _descriptions(language: Language) -> dict[str, str]:
    return {
        "title": language("Title of the report"),
        "client": language("Client"),
        "company": language("Company that issues the report"),
        "location": language("Location"),
        "document_number": language("Document number"),
        "date": language("Date"),
        "prepared": language("Prepared by"),
        "checked": language("Checked by"),
        "approved": language("Approved by"),
        "language": language("Language of the outputs"),
        "decimal_mark": language("Decimal mark of numbers typed as text"),
        "tolerance": language("Tolerance of claims; 1 % if empty"),
        "logo": language("Insert a picture in this row"),
        "format": language("Format of this workbook; do not change"),
    }


def write_project_sheet(book: Book, details: Details, forms: int = 0) -> Spot:
    """Leaves room to list what so many `forms` lack, and returns the cell of that list's heading."""
    page, language = book.generated_page("Project", book.project.project_tab), book.language
    for column, width in enumerate(_WIDTHS):
        page.worksheet.set_column(column, column, width)
    page.put(0, 1, language("Project"), page.style("title"))
    page.worksheet.set_row(0, 24)
    _header(book, page, 1, ("key", "value", "description", "unit"))
    chosen = details.language or ("" if language.code == "en" else language.code)
    tolerance = None if details.tolerance is None else round(details.tolerance * 100, 12)
    mark = {".": "point", ",": "comma"}.get(details.decimal_mark)
    special = {"language": chosen, "decimal_mark": mark, "tolerance": tolerance, "logo": None, "format": FORMAT}
    options = {"language": languages(), "decimal_mark": ["point", "comma"]}
    for row, (key, description) in enumerate(_descriptions(language).items(), 2):
        page.put(row, 0, key, page.style("key"))
        value = special[key] if key in special else getattr(details, key)
        page.put(row, 1, value, page.style("awaited" if key == "format" else "optional", align="left"))
        page.put(row, 2, description, page.style("hint"))
        page.put(row, 3, "%" if key == "tolerance" else None, page.style("unit"))
        page.offer(page.spot(row, 1), 1, options.get(key), strict=False)
        if key == "logo":
            _picture(page, row, 1, details.logo, _LOGO_PIXELS)
    heading, row = page.spot(row + 2, 0), row + 2 + (forms and forms + 2)
    row = _revisions(book, page, row, details.revisions)
    _chapters(book, page, row + 1, details.chapters)
    page.worksheet.freeze_panes(1, 0)
    page.worksheet.set_tab_color(NAVY)
    page.print_on_a4((row - 1, _LAST), book.footer)  # The chapters are for the report, which fills in their figures.
    return heading


def list_missing(book: Book, heading: Spot, forms: Sequence[Missing]) -> None:
    """A line for each sheet, and their sum beside the title. The line of a sheet that is deleted is empty."""
    if not forms:
        return
    page, language = book.pages[heading.sheet], book.language
    page.band(heading.row, 0, _LAST, page.style("header"))
    page.put(heading.row, 0, f"{GENERATED} {language('Inputs')}", page.style("header"))
    ready = fixed_text(language("Nothing that is needed is missing."))
    for row, form in enumerate(forms, heading.row + 1):
        sentence, lacks = form.sentence(page.name), f"{form.count.cell()}>0"
        now = sentence.now if form.count_now else ready.now
        link_to(page, row, 0, form.count._replace(row=0, column=0), form.count.sheet)
        live = Live(f'IFERROR(IF({lacks},{sentence.formula},{ready.formula}),"")', now)
        show(page, row, 1, live, page.style("text"), across=2)
        page.fit(row, (now, sum(_WIDTHS[1:3])))
        cell = relative(row, 1)
        page.tint(page.spot(row, 1), 1, f'AND({cell}<>"",{cell}<>{ready.formula})', book.style(**MISSING_TEXT))
    # Without the addition, LibreOffice hands the reference to a deleted sheet through IFERROR to SUM.
    total = Live(
        reduced("SUM", [f"IFERROR({form.count.cell()}+0,0)" for form in forms]), sum(each.count_now for each in forms)
    )
    show(
        page,
        0,
        2,
        worded(language("Inputs still missing: {number}"), {"number": total}),
        page.style("status", indent=0),
    )


def _header(book: Book, page: Page, row: int, names: tuple[str, ...]) -> None:
    for column, name in enumerate(names):
        page.put(row, column, name, book.headed(name))


def _table_head(book: Book, page: Page, top: int, name: str, title: str, names: tuple[str, ...]) -> int:
    page.band(top, 0, _LAST, page.style("section"))
    page.put(top, 0, "table", book.headed("table", "section", bold=False, font_size=9))
    page.put(top, 1, name, page.style("section", bold=False, font_size=9))
    page.put(top, 2, title, page.style("section"))
    _header(book, page, top + 1, names)
    return top + 2


def _revisions(book: Book, page: Page, top: int, revisions: tuple[Revision, ...]) -> int:
    names = ("revision", "description", "date", "prepared", "checked", "approved")
    first = _table_head(book, page, top, "revisions", book.language("Revisions"), names)
    rows = [*revisions, *[Revision()] * max(1, _EMPTY_ROWS - len(revisions))]
    for row, revision in enumerate(rows, first):
        for column, name in enumerate(names):
            page.put(row, column, getattr(revision, name), page.style("optional", text_wrap=True, num_format="@"))
    return first + len(rows)


def _chapters(book: Book, page: Page, top: int, chapters: tuple[Chapter, ...]) -> int:
    language = book.language
    title = language(
        "Chapters of the report. Insert a picture in the row of its caption. "
        "The position is opening, closing, or the tab of a calculation."
    )
    row = _table_head(book, page, top, "chapters", title, ("title", "text", "caption", "position"))
    style = page.style("optional", text_wrap=True, valign="top")
    for chapter in (*chapters, *[Chapter("")] * max(1, _EMPTY_ROWS - len(chapters))):
        position = chapter.within or ("closing" if chapter.closing else "opening" if chapter.title else "")
        paragraphs = chapter.text.split("\n")
        lines: list[tuple[str, Picture | None]] = [(text, None) for text in paragraphs]
        for number, (text, picture) in enumerate([*lines, *(("", picture) for picture in chapter.pictures)]):
            cells = (
                "" if number else chapter.title,
                text,
                picture.caption if picture else "",
                "" if number else position,
            )
            for column, value in enumerate(cells):
                page.put(row, column, value, style)
            page.offer(page.spot(row, 3), 1, ["opening", "closing"], strict=False)
            page.fit(row, (text, _WIDTHS[1]), (cells[0], _WIDTHS[0]))
            if picture is not None:
                _picture(page, row, 1, picture, _PICTURE_PIXELS)
            row += 1
    return row


def _picture(page: Page, row: int, column: int, picture: Picture | None, pixels: int) -> None:
    page.worksheet.set_row_pixels(row, pixels + 10)
    if picture is None:
        return
    from PIL import Image

    with Image.open(io.BytesIO(picture.data)) as image:
        across, down = (float(dots) or 96 for dots in image.info.get("dpi", (96, 96)))
        scale = min(pixels / image.height, _WIDEST_PIXELS / image.width)
    options = {"image_data": io.BytesIO(picture.data), "x_offset": 5, "y_offset": 5, "object_position": 2}
    page.worksheet.insert_image(
        row, column, "picture", options | {"x_scale": scale * across / 96, "y_scale": scale * down / 96}
    )
