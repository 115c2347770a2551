"""The figures that sum up any pipeline."""

from __future__ import annotations

from calcbook.core import Rows, Sheet, largest, smallest, total
from calcbook.methods.supply.pipeline import _figures, _pressures
from calcbook.methods.supply.pipeline.line import Line


def summarise(sheet: Sheet, line: Line, laid: Rows) -> None:
    rows = line.profile
    _figures.draw(sheet, line)
    sheet.step("length", "L", "Length of the line", total(rows["length"]), "m", decimals=0)
    sheet.step("head_loss", "h_L,tot", "Losses in the pipes and fittings", total(rows["head_loss"]), "m", compared=True)
    sheet.step("least_pressure_head", "h_p,min", "Minimum pressure head", smallest(rows["least_pressure_head"]), "m")
    static = largest(rows["static_pressure"])
    sheet.step("static_pressure", "p_st,max", "Maximum static pressure", static, "bar", headline=True)
    _pressures.summarise_surge(sheet, line, laid)
    sheet.stop_if_refused()
