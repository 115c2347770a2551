"""Once calcbook's own cells are written, the user's are laid over and beside them."""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import NamedTuple
from zipfile import BadZipFile

from calcbook.core.project import Link
from calcbook.core.results import Calculation, Results
from calcbook.core.spreadsheet.cells import Address, Area, Cell, Comment, Content, Failure, Position
from calcbook.core.spreadsheet.source import Source, SourceSheet
from calcbook.core.variables import variables_in
from calcbook.core.verdicts import Check
from calcbook.messages import Message, listed
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.carrying import losses, margins, ranges
from calcbook.workbook.writing.carrying.corrections import as_from_old_cell, in_new_unit
from calcbook.workbook.writing.carrying.entries import Kept, Sort
from calcbook.workbook.writing.carrying.fresh import Output
from calcbook.workbook.writing.carrying.losses import Losses, Ungraftable
from calcbook.workbook.writing.carrying.moving import Mover
from calcbook.workbook.writing.carrying.own_sheets import write_plainly
from calcbook.workbook.writing.carrying.parts import Parts
from calcbook.workbook.writing.carrying.places import Places, Target
from calcbook.workbook.writing.carrying.renewing import Renewer
from calcbook.workbook.writing.carrying.written import as_read, number_format, put_cell, style_at
from calcbook.workbook.writing.grafting import Graft, Renewal
from calcbook.workbook.writing.grafting.references import Moves
from calcbook.workbook.writing.page import Page


class _Laid(NamedTuple):
    """A cell of the user's on a sheet of ours."""

    origin: Address
    sort: Sort
    cell: Cell
    array: Area | None
    is_link: bool
    """It leads to a value of ours by way of a name or a cell. A run converts the unit, and a formula does not."""


class Carrier:
    def __init__(self, book: Book, results: Results, lost: Losses) -> None:
        """What turns out not to be carried is added to `lost`."""
        self._book, self._old, self._lost = book, book.project.source, lost
        self._new = as_read(book)
        self._can_graft = self._old.format == "xlsx" and not lost.is_damaged
        self._tabs = {tab: page.name for tab, page in book.successors.items()}
        self._parts = {
            tab: Parts(book, sheet, self._new, results.calculations.get(sheet.calculation_tab))
            for tab, sheet in self._old.sheets.items()
            if self._tabs.get(tab) in self._new.sheets and sheet.role != "own"
        }
        self._places = [places for parts in self._parts.values() for places in parts.all]
        self._mover = Mover(book, self._new, self._parts, self._tabs)
        self._renewer = Renewer(self._old, self._mover, self._parts, lost)
        self._own = [sheet for sheet in self._old.sheets.values() if sheet.role == "own" and sheet.can_be_carried]
        self._laid: dict[Address, _Laid] = {}
        self._names = {key: self._renewer.name(key, meaning) for key, meaning in self._old.own_names.items()}
        self._formulas = {sheet.tab: self._renewer.formulas_of(sheet) for sheet in self._own}
        for places in self._places:
            self._lay_over(places)
        for calculation in results.calculations.values():
            self._write_parts_of_checks(calculation)
        self._mind_sheets_that_are_gone()
        lost.others += self._mover.rows_read.notices()
        self._mover.rows_read.write_names(book, self._new)
        self._graft = self._prepared_graft()
        for at in self._mover.awaited:
            self._laid[at] = _Laid(at, "result", Cell(Failure("#N/A"), "NA()"), None, is_link=False)
        self._output = self._calculated()
        self._write()

    def finish(self) -> bytes:
        written = self._book.finish()
        if self._graft is None:
            return written
        values: dict[str, dict[Position, Content]] = {}
        old_tabs = {new: old for old, new in self._tabs.items()}
        for at, value in self._output.renewed.items():
            values.setdefault(old_tabs.get(at.tab, ""), {})[at[1:]] = value
        shapes = {tab: parts.place_of_shape for tab, parts in self._parts.items()}
        renewal = Renewal(self._tabs, self._formulas, values, self._names, self._output.values_of, shapes)
        with _damage_named():
            return self._graft.onto(written, renewal)

    def _lay_over(self, places: Places) -> None:
        for position in places.remarks:
            self._lay(places, Kept(position, "wording" if position in places.reworded else "remark"))
        for kept in places.kept:
            if kept.position not in places.remarks:
                self._lay(places, kept)
        for row in {row for row, _ in (*places.old.remarks, *places.old.comments)} - places.rows.keys():
            self._renewer.keep_row_of(places, row)

    def _lay(self, places: Places, kept: Kept) -> None:
        at, target = Address(places.old.tab, *kept.position), places.target(*kept.position)
        at = kept.entry.formula.at if kept.entry and kept.entry.formula else at
        cell, formula = self._old.cell(at), None
        reason = None if cell.formula is None else _obstacle(places, kept, cell, target)
        if reason and not (reason is losses.GIVES_TEXT and at in self._old.claiming):
            self._lost.formulas.setdefault(at, reason)
        elif cell.formula is not None and at not in self._lost.formulas:
            formula = self._renewer.formula(cell.formula, at, is_input=kept.sort == "figure")
        is_written = kept.sort in ("figure", "result") or (
            kept.sort == "verbatim" and kept.position in places.old.details
        )
        if target is None or (is_written and formula is None):
            return
        formula = formula and as_from_old_cell(formula, target.row - at.row, target.column - at.column)
        if kept.sort == "figure" and formula is not None:
            value = "" if kept.entry and kept.entry.value is None else places.new.cell(*target[:2]).value
            if at in self._old.claiming and not (
                isinstance(value, float) and isinstance(self._old.claiming[at], float)
            ):
                value = self._old.claiming[at]
            cell, formula = Cell(value), in_new_unit(formula, target)
        is_link = kept.entry is not None and isinstance(kept.entry.value, Link)
        laid = _Laid(at, kept.sort, cell._replace(formula=formula), _moved_array(places, kept.position), is_link)
        self._laid[Address(places.page.name, *target[:2])] = laid

    def _write_parts_of_checks(self, calculation: Calculation) -> None:
        """A check of the user's may compare a part of its formula, which stands among the workings."""
        compared = variables_in(*(check.condition for check in calculation.all_of(Check)))
        for part in (each for each in compared if each.hidden):
            spot = self._book.shown[part].spot
            for row, formula in part.authored.items():
                if (moved := self._renewer.formula(formula.text, formula.at, is_input=True)) is not None:
                    self._book.pages[spot.sheet].formula(spot.row + row, spot.column, moved, part.at_row(row))

    def _mind_sheets_that_are_gone(self) -> None:
        """The Review, once no figure is claimed; the tab of a table that is no longer calculated."""
        for tab, sheet in self._old.sheets.items():
            positions = sorted({*sheet.remarks, *sheet.comments, *sheet.shapes.values()})
            if positions and sheet.role in ("generated", "table") and tab not in self._tabs:
                text = "Sheet “{tab}” is no longer written, so what you added to it is left out ({cells})."
                cells = listed([Address(tab, *position).place.cell for position in positions])
                self._lost.others.append(Message(text, tab=tab, cells=cells))

    def _prepared_graft(self) -> Graft | None:
        has_links = any("[" in (each.cell.formula or "") for each in self._laid.values())
        has_parts = self._own or self._names or has_links or any(sheet.shapes for sheet in self._old.sheets.values())
        if not (self._can_graft and has_parts):
            return None
        with _damage_named():
            graft = Graft(self._old)
            graft.move_references(lambda tab: Moves(partial(self._renewer.rule, tab), partial(self._renewer.jump, tab)))
        return graft

    def _calculated(self) -> Output:
        free = {at: laid for at, laid in self._laid.items() if laid.sort not in ("figure", "result")}
        output = Output(self._whole_output(), set(free))
        cells = {at: laid.origin for at, laid in free.items() if laid.cell.formula}
        for tab, formulas in self._formulas.items():
            cells |= {Address(self._tabs[tab], *at): Address(tab, *at) for at, text in formulas.items() if text}
        for at, origin in cells.items():
            if self._mover.reads_ours or self._old.is_calculated_by_hand or output.cell(at).value is None:
                output.renew(at)
                if output.cell(at).value is None:
                    self._lost.uncalculated.setdefault(origin.tab, []).append(origin.place.cell)
        for stand_in in self._mover.stand_ins.values():
            self._lost.others.append(stand_in.notice())
            for position in stand_in.cells:
                output.renew(Address(stand_in.page.name, *position))
        for at, (origin, sort, cell, _, is_link) in self._laid.items():
            may_differ = is_link or (self._mover.has_moved and re.search("[A-Za-z]", cell.formula or ""))
            may_differ = may_differ and origin not in self._old.claiming
            if sort == "figure" and may_differ and not output.gives(cell.formula or "", at, cell.value):
                self._lost.formulas[origin] = losses.CONVERTS if is_link else losses.NOT_MOVED
        return output

    def _whole_output(self) -> Source:
        sheets = {}
        for sheet in self._own:
            rows = {row: dict(cells) for row, cells in sheet.rows.items()}
            for row, cells in rows.items():
                for column in (column for column, cell in cells.items() if cell.formula is not None):
                    cells[column] = cells[column]._replace(formula=self._formulas[sheet.tab].get((row, column)))
            sheets[self._tabs[sheet.tab]] = replace(sheet, tab=self._tabs[sheet.tab], rows=rows)
        for stand_in in self._mover.stand_ins.values():
            sheets[stand_in.page.name] = SourceSheet(stand_in.page.name, "own", {})
            for (row, column), cell in stand_in.cells.items():
                sheets[stand_in.page.name].rows.setdefault(row, {})[column] = cell
        sheets |= {tab: replace(sheet, rows=dict(sheet.rows), arrays=[]) for tab, sheet in self._new.sheets.items()}
        for at, laid in self._laid.items():
            sheet = sheets[at.tab]
            sheet.rows[at.row] = sheet.rows.get(at.row, {}) | {at.column: laid.cell}
            sheet.arrays += [laid.array] if laid.array and laid.array[:2] == at[1:] else []
        tabs = {old.casefold(): new.casefold() for old, new in self._tabs.items()}
        names = {(tabs.get(tab, tab), name): meaning for (tab, name), meaning in self._names.items()}
        tables = {name: table for name, table in self._old.tables.items() if table.tab in self._formulas}
        in_order = {tab: sheets[tab] for tab in self._book.pages if tab in sheets}
        return replace(self._old, sheets=in_order, names=self._new.names | names, tables=tables, read_whole=None)

    def _write(self) -> None:
        book = self._book
        for at, (origin, sort, _, array, _) in self._laid.items():
            page = book.pages[at.tab]
            style = style_at(page, *at[1:])
            if sort in ("remark", "verbatim"):
                look = book.style("remark") if sort == "remark" else style
                style = book.restyled(look, num_format=number_format(self._old.cell(origin)))
            put_cell(book, page, *at[1:], self._output.cell(at), style, array)
        for stand_in in self._mover.stand_ins.values():
            for position in stand_in.cells:
                put_cell(
                    book, stand_in.page, *position, self._output.cell(Address(stand_in.page.name, *position)), None
                )
        for places in self._places:
            if not places.old.takes_no_remarks:
                margins.make_room(book, places)
                self._annotate(places.old, places.page)
        if not self._can_graft:
            self._write_without_graft()

    def _write_without_graft(self) -> None:
        book = self._book
        for sheet in self._own:
            page = book.successors[sheet.tab]
            positions = [(row, column) for row, cells in sheet.rows.items() for column in cells]
            write_plainly(book, page, sheet, {each: self._output.cell(Address(page.name, *each)) for each in positions})
            self._annotate(sheet, page)
        scopes = {old.casefold(): book.pages[new].worksheet.index for old, new in self._tabs.items()} | {"": -1}
        for (tab, name), meaning in self._names.items():
            book.workbook.defined_names.append([self._old.spellings.get(name, name), scopes[tab], meaning, False])

    def _annotate(self, sheet: SourceSheet, page: Page) -> None:
        place_of = partial(self._mover.place_of, sheet.tab)
        comments = list(sheet.comments.items())
        for at, reason in self._lost.formulas.items():
            if at.tab == sheet.tab and at.row in sheet.rows:
                text = "This was the formula ={formula}. It could not be kept, since {reason}."
                said = self._book.language(text, formula=self._old.cell(at).formula or "", reason=reason)
                comments.append((at[1:], Comment(said, "calcbook")))
        margins.write_comments(page, ((place_of(position), comment) for position, comment in comments))
        for position, address in sheet.hyperlinks.items():
            margins.write_hyperlink(page, *place_of(position), address)


@contextmanager
def _damage_named() -> Iterator[None]:
    """A part that breaks the standard shows as bad XML, as a missing element, or as a number that is none."""
    try:
        yield
    except (SyntaxError, LookupError, ValueError, TypeError, AttributeError, BadZipFile, zlib.error) as error:
        raise Ungraftable from error


def _obstacle(places: Places, kept: Kept, cell: Cell, target: Target | None) -> Message | None:
    """Why a formula cannot stand in its new cell."""
    if kept.sort == "result":
        return losses.IS_RESULT
    is_array = any(area.holds(*kept.position) for area in places.old.arrays)
    if target is None or (is_array and _moved_array(places, kept.position) is None):
        return losses.NOT_MOVED
    written, typed = places.new.cell(*target[:2]).value, kept.entry.value if kept.entry else None
    if isinstance(typed, str) and isinstance(written, float):
        return losses.GIVES_TEXT
    # A chapter is written with a row for each of its lines.
    is_split = kept.position in places.old.details and "\n" in str(cell.value).strip() and "\n" not in str(written)
    return losses.NOT_MOVED if is_split else None


def _moved_array(places: Places, position: Position) -> Area | None:
    area = next((area for area in places.old.arrays if area.holds(*position)), None)
    if area is not None and area[:2] == area[2:] and (target := places.target(*position)):
        return Area(*target[:2], *target[:2])
    return area and ranges.moved_whole(places, area)
