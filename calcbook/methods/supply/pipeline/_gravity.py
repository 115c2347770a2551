"""A line that runs by gravity, from a source or from a point of another line."""

from __future__ import annotations

from calcbook.core import Rows, Sheet, largest
from calcbook.methods._layout import quote
from calcbook.methods.supply.pipeline import (
    _branches,
    _fittings,
    _heads,
    _legs,
    _places,
    _pressures,
    _schedule,
    _statics,
)
from calcbook.methods.supply.pipeline._capacity import capacity
from calcbook.methods.supply.pipeline._choice import choose_pipes
from calcbook.methods.supply.pipeline._reaches import size_reaches
from calcbook.methods.supply.pipeline._results import summarise
from calcbook.methods.supply.pipeline._tanks import size_tanks
from calcbook.methods.supply.pipeline.line import Line


def gravity_line(sheet: Sheet, line: Line) -> Rows:
    """Gives the pipes that are laid."""
    _statics.static_lines(line)
    _statics.spare_heads(line)
    sheet.stop_if_refused()
    at_points, between = _places.points(line), _places.exempt_ends(sheet, line)
    _places.add_runs(line, between)
    reaches = size_reaches(sheet, line, _branches.leave_head_for_branches(line, at_points), between)
    _schedule.pipes_asked(line)
    choose_pipes(sheet, line, reaches)
    sheet.stop_if_refused()
    _schedule.name_pipes(sheet, line, reaches)
    laid = _schedule.schedule(sheet, line)
    _schedule.velocities(line, laid)
    flowing = _legs.list_legs(sheet, line, laid) if line.has_legs else laid
    _legs.friction(line, flowing)
    sheet.stop_if_refused()

    sheet.section("Grade line")
    _legs.segment_losses(line, flowing)
    _heads.grade_line(line)
    _places.add_losses(line, at_points, between)
    _fittings.air_valves_and_washouts(sheet, line)
    _fittings.stations(sheet, line)
    _heads.head_checks(sheet, line, reaches, between)
    _pressures.rating_checks(sheet, line, reaches, laid)
    sheet.stop_if_refused()
    sheet.step("delivery_level", "H_d", "Level to deliver to", line.delivery_level, "m", decimals=2)
    summarise(sheet, line, laid)
    if line.parent and not line.start.is_open:
        main, row = line.parent.tables["profile"], _branches.junction_row(sheet, sheet.calculation)
        _pressures.check_wave_into_main(sheet, line, laid, main, row)
    _delivery(sheet, line)
    capacity(sheet, line, flowing, at_points, between)
    size_tanks(sheet, line)
    quote(*(reaches[key] for key in ("start", "length", "governing_chainage", "run", "spare_head", "required_rating")))
    return laid


def _delivery(sheet: Sheet, line: Line) -> None:
    rows = line.profile
    sheet.step(
        "failure_pressure", "p_f,max", "Static pressure if the valves leak", largest(rows["failure_pressure"]), "bar"
    )
    left = rows.item(rows["head"], -1) - sheet["delivery_level"]
    left = sheet.step("residual_head", "h_r", "Head left at the end", left, "m", headline=True)
    check = sheet.check("delivery", "Head left at the end", left >= line.end_margin, ratio=False)
    bore = rows.item(rows["curing_bore"], -1)
    bore = sheet.step(
        "curing_bore", "", "Bore needed", bore, "mm", when=rows.item(rows["has_cure"], -1), hidden=True, decimals=0
    )
    sheet.advise(check, "Lay a bore of {bore} over the last reach.", bore=bore)
    lack = sheet.step("head_lacking", "", "Head", line.end_margin - left, "m", hidden=True)
    sheet.advise(check, "The last reach needs {head} more head at its start.", head=lack)
