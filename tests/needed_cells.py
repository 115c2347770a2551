"""A user who fills in only what is marked as needed, and takes the figures from finished sheets."""

from dataclasses import replace
from functools import cache

from calcbook.core.conditions import Cell
from calcbook.core.described import SPECIMEN_TAB, specimen_project
from calcbook.core.errors import InputError, Place
from calcbook.core.project import SI, Entry, TypedColumn, TypedRow, TypedSheet, TypedTable
from calcbook.core.project_needs import needs_on
from calcbook.core.registry import find_kind
from calcbook.core.run import Run, definition_of, outline_of


def outline_for(sheet):
    return outline_of(find_kind(sheet.kind))


def put(sheet, table, key, row, entry):
    """Each cell gets a name of its own, by which a refusal can be traced to it."""
    entry = replace(entry, place=Place(sheet.tab, f"{table}.{key}.{row}"))
    if not table:
        sheet.rows[key] = TypedRow(entry, entry.place)
        return
    typed = sheet.tables[table]
    blank = [Entry(place=Place(sheet.tab, f"{table}.{key}.{each}")) for each in range(len(typed))]
    column = typed.columns.setdefault(key, TypedColumn(key, entries=blank))
    column.entries[row], column.unit = entry, column.unit or entry.unit


def add_rows(sheet, name, size):
    table = sheet.tables.setdefault(name, TypedTable(Place(sheet.tab, f"{name}..0")))
    first = next(key for key, each in outline_for(sheet).tables[name].columns.items() if each.role == "input")
    table.columns.setdefault(first, TypedColumn(first))
    for key, column in table.columns.items():
        column.entries += [
            Entry(place=Place(sheet.tab, f"{name}.{key}.{row}")) for row in range(len(column.entries), size)
        ]


def typed_cells(sheet):
    cells = [("", key, 0) for key in sheet.rows]
    cells += [(name, key, row) for name, t in sheet.tables.items() for key in t.columns for row in range(len(t))]
    return [cell for cell in cells if not sheet.entry(*cell).is_empty]


def need_of(sheet, table, key):
    needs = outline_for(sheet).needs
    return needs.value(key) if not table else needs.column(table, key) if key else needs.table(table)


def only_the_options(finished):
    """Its choices and source sheets, and as many rows as it has."""
    sheet = TypedSheet(finished.tab, finished.kind, finished.kind_place)
    for name, table in finished.tables.items():
        add_rows(sheet, name, len(table))
    for table, key, row in typed_cells(finished):
        rules = outline_for(finished).variable(table, key).rules
        if rules and (rules.options or rules.source_kinds is not None):
            put(sheet, table, key, row, finished.entry(table, key, row))
    return sheet


def figure_for(calculation, table, key, row):
    """What a finished calculation has there, typed or calculated."""
    if not (typed := calculation.typed.entry(table, key, row)).is_empty:
        return typed
    variables = calculation.values if not table else getattr(calculation.tables.get(table), "columns", {})
    variable = variables.get(key)
    if variable is None or (table and not variable.table.size):
        return None
    value = variable.at_row(min(row, variable.table.size - 1) if table else 0)
    if isinstance(value, str):
        return Entry(value) if value else None
    return Entry(float(value), unit=SI) if value == value else None


def fill_what_is_needed(sheet, project, finished, spare=None):
    """One cell at a time, since each may change what else is needed. `finished` calculations give the figures.

    Of a group, the member is taken that the first of them has.
    """
    needs = needs_on(sheet, project, outline_of)
    while missing := needs.missing(sheet):
        for name in [table for table, key, _ in missing if not key]:
            sizes = (len(each.typed.tables.get(name, ())) for each in finished)
            add_rows(sheet, name, next(filter(None, sizes), need_of(sheet, name, "").least_rows))
        cells = [cell for cell in missing if cell[1]]
        instead = [
            (table, key, row) for table, usual, row in cells for key in needs.by_cell[Cell(table, usual)].instead
        ]
        typed = ((cell, finished[0].typed.entry(*cell)) for cell in [*cells, *instead] if sheet.entry(*cell).is_empty)
        others = ((cell, figure_for(each, *cell)) for each in finished for cell in cells)
        spares = ((cell, Entry((spare or {}).get(cell[1]))) for cell in cells)
        found = next(((cell, e) for some in (typed, spares, others) for cell, e in some if e and not e.is_empty), None)
        assert found or not cells, f"No figure for {cells}"
        if found:
            put(sheet, *found[0], found[1])
    return sheet


class Desk:
    """One specimen's project, in which its own sheet is replaced."""

    def __init__(self, kind, number):
        self.project = specimen_project(kind.name, kind.specimens[number])
        self.finished = definition_of(kind).specimens[number]
        self.all_finished = [self.finished, *definition_of(kind).specimens]
        self._known = {}
        if "sheets" not in kind.specimens[number]:
            sources = (each for each in self.finished.sources if SPECIMEN_TAB not in each.tabs_used)
            self._known = {each.tab: each for each in sources}

    def blank(self):
        return TypedSheet(SPECIMEN_TAB, self.finished.kind.name, Place(SPECIMEN_TAB))

    def whole(self):
        sheet = only_the_options(self.finished.typed)
        for cell in typed_cells(self.finished.typed):
            put(sheet, *cell, self.finished.typed.entry(*cell))
        return sheet

    def calculated(self, sheet, *, trusted=True):
        sheets = [sheet if each.tab == SPECIMEN_TAB else each for each in self.project.sheets]
        run = Run(replace(self.project, sheets=sheets), trusted=trusted, outlining=True, known=self._known)
        return run.results(only=SPECIMEN_TAB).calculations[SPECIMEN_TAB]

    def problems(self, sheet):
        try:
            self.calculated(sheet, trusted=False)
        except InputError as error:
            return error.problems
        return ()


@cache
def desks(kind):
    return [Desk(kind, number) for number in range(len(kind.specimens))]


def beginnings(kind):
    """A name, a desk and a sheet: the blank one, each specimen's options, and each option of each choice."""
    yield "blank", desks(kind)[0], desks(kind)[0].blank()
    for number, desk in enumerate(desks(kind)):
        yield f"specimen {number}", desk, only_the_options(desk.finished.typed)
    for cell in outline_of(kind).needs.by_cell:
        variable = None if cell.whole else outline_for(desks(kind)[0].blank()).variable(cell.table, cell.key)
        for option in variable.rules.options if variable is not None and variable.rules and not cell.table else ():
            asking = [each for each in desks(kind) if cell.key in each.finished.values]
            having = [each for each in asking if each.finished[cell.key].stored == option]
            if not having:
                sheet = only_the_options(asking[0].finished.typed)
                put(sheet, "", cell.key, 0, Entry(option))
                yield f"{cell.key} = {option}", asking[0], sheet
