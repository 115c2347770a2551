"""Where a range of one of our sheets stands in the output, if its cells still make one range."""

from __future__ import annotations

from collections.abc import Iterable

from calcbook.core.spreadsheet.cells import EMPTY, LAST_ROW, Area, Position
from calcbook.core.spreadsheet.source import TableCells
from calcbook.workbook.writing.carrying.places import Places, Target


def targets_in(places: Places, area: Area) -> dict[Position, Target | None]:
    """Without the empty cells that the output has no place for."""
    spare = {row for table in places.old.tables.values() for row in table.spare_rows}
    used = (position for position in places.old.used(area) if position[0] not in spare or position in places.remarks)
    targets = ((position, places.target(*position)) for position in used)
    return {position: target for position, target in targets if target or places.old.cell(*position) is not EMPTY}


def moved_whole(places: Places, area: Area) -> Area | None:
    """The range that holds the same cells, in the same order and the same units."""
    moved = _lengthened(places, area) or _moved_cell_by_cell(places, area)
    if moved is not None and moved.bottom - moved.top == area.bottom - area.top:
        places.last_moved[area.top, area.left, area.right] = area, moved
    return moved


def _lengthened(places: Places, area: Area) -> Area | None:
    """The range of a running total is the one before it and a row more, and need not be looked at again."""
    before, moved = places.last_moved.get((area.top, area.left, area.right), (area, area))
    ends = (table.rows[-1] for table in places.old.tables.values() if table.rows)
    if before.bottom >= area.bottom or any(area.top <= row <= area.bottom for row in ends):
        return None
    rest = _moved_cell_by_cell(places, area._replace(top=before.bottom))
    expected = moved._replace(top=moved.bottom, bottom=moved.bottom + area.bottom - before.bottom)
    return moved._replace(bottom=expected.bottom) if rest == expected else None


def _moved_cell_by_cell(places: Places, area: Area) -> Area | None:
    targets = targets_in(places, area)
    if any(target is not None and target.is_rescaled for target in targets.values()):
        return None
    if area.bottom - area.top + 1 == LAST_ROW:
        is_same = all(target is None or target.column == column for (_, column), target in targets.items())
        return area if places.old.is_output and is_same else None
    if not targets and (first := places.target(area.top, area.left)):
        # The rows of an empty table: the one to type in, and the one below it.
        return Area(first.row, first.column, first.row + 1, first.column + area.right - area.left)
    table = _table_around(places, area, targets)
    return _in_table(places, area, table, targets) if table else _shifted(places, area, targets)


def moved_for_search(places: Places, area: Area, columns: Iterable[int]) -> Area | None:
    """From the first of two `columns` to the second, with its rows in any order: enough for a search by name."""
    rows = [row for row in places.rows if area.top <= row <= area.bottom]
    found = []
    for column in columns:
        targets = targets_in(places, area._replace(left=column, right=column))
        wanted = [target for position, target in targets.items() if places.held(*position)]
        new_columns = {target.column for target in wanted if target}
        is_remark = any(position in places.remarks and position[0] not in places.rows for position in targets)
        if len(new_columns) != 1 or is_remark or any(target and target.is_rescaled for target in wanted):
            return None
        found.append(new_columns.pop())
    new_rows = [places.rows[row] for row in rows]
    return Area(min(new_rows), found[0], max(new_rows), found[-1]) if new_rows and found[0] <= found[-1] else None


def moved_in_table(places: Places, area: Area, columns: Iterable[int]) -> list[Area] | None:
    """Each of `columns` by itself, if the range lies in one table."""
    areas = [area._replace(left=column, right=column) for column in columns]
    if not all(_table_around(places, each, targets_in(places, each)) for each in areas):
        return None
    moved = [found for each in areas if (found := moved_whole(places, each))]
    return moved if len(moved) == len(areas) else None


def _table_around(places: Places, area: Area, used: Iterable[Position]) -> TableCells | None:
    rows = {row for row, _ in used}
    for table in places.old.tables.values():
        if rows and area.top >= table.header_row and rows <= {table.header_row, table.unit_row, *table.rows}:
            return table
    return None


def _in_table(places: Places, area: Area, table: TableCells, targets: dict[Position, Target | None]) -> Area | None:
    shifts = {target.column - column for (_, column), target in targets.items() if target}
    rows = [row for row in table.rows if area.top <= row <= area.bottom]
    new_rows = [places.rows.get(row, 0) for row in rows]
    name = next(name for name, each in places.old.tables.items() if each is table)
    if len(shifts) != 1 or name not in places.new.tables:
        return None
    if len(rows) == len(table.rows) > 1:
        # A table of results may have gained or lost rows, and all of its rows are meant.
        new_rows = list(places.new.tables[name].rows)
    if area.top == table.header_row:
        new_rows.insert(0, places.rows[table.header_row])
    if not new_rows or not new_rows[0] or new_rows != list(range(new_rows[0], new_rows[0] + len(new_rows))):
        return None
    if any(target is None and row in places.rows for (row, _), target in targets.items()):
        return None
    # The empty row below a table stays in the range, so that a row inserted at the end is counted.
    has_room = bool(rows) and area.bottom > table.rows[-1]
    shift, right = shifts.pop(), max(column for _, column in targets)
    return Area(new_rows[0], area.left + shift, new_rows[-1] + has_room, right + shift)


def _shifted(places: Places, area: Area, targets: dict[Position, Target | None]) -> Area | None:
    found = {position: target for position, target in targets.items() if target}
    if len(found) < len(targets):
        return None
    corners = found or {area[:2]: places.beside(area.top, area.left)}
    shifts = {(target.row - row, target.column - column) for (row, column), target in corners.items()}
    if len(shifts) != 1:
        return None
    down, across = shifts.pop()
    moved = Area(area.top + down, area.left + across, min(area.bottom + down, LAST_ROW), area.right + across)
    filled = {position for position in places.new.used(moved) if places.new.cell(*position) is not EMPTY}
    filled.update(target[:2] for target in places.remarks.values() if moved.holds(*target[:2]))
    is_alone = filled <= {target[:2] for target in found.values()}
    return moved if is_alone and min(moved.top, moved.left) > 0 else None
