"""A profile: true to size in model space, and as the sheets of the report in the layouts."""

from __future__ import annotations

import math

import numpy as np

from calcbook.core.profiles import Profile
from calcbook.core.project import Details
from calcbook.dxf.document import Document
from calcbook.messages import Language
from calcbook.report.drawing.axes import round_step
from calcbook.report.drawing.linework import MM, Linework
from calcbook.report.drawing.long_section import FAILS, TEXT, LongSection, View, per_metre
from calcbook.report.drawing.sheets import PAPER, laid_out, views_of


def profile_file(profile: Profile, tab: str, details: Details, language: Language, objection: str) -> bytes:
    section = LongSection(profile, language)
    view = _whole(section, views_of(section)[0].horizontal)
    document, work, metre = Document(view.horizontal), Linework(), per_metre(view.horizontal)
    notes = section.draw(work, view)
    document.model.add(work, lambda points: points / (metre, -metre) + (view.start, view.datum))
    lines = [
        f"{tab}: {language(profile.title)}",
        language("Here x is the chainage and y the level, both in metres, with no vertical exaggeration."),
        language("The texts are sized for a plot at 1:{scale}.", scale=view.horizontal),
        language("The layouts contain the A3 sheets, each with its own vertical scale."),
        *notes,
    ]
    document.model.caption(TEXT, lines)
    document.model.caption(FAILS, [objection])
    for number, sheet in enumerate(laid_out(section, tab, details, objection), 1):
        space = document.add_sheet(f"A3-{number}", (PAPER[0] / MM, PAPER[1] / MM))
        space.add(sheet, lambda points: (points - (0, PAPER[1])) / (MM, -MM))
    return document.content()


def _whole(section: LongSection, scale: int) -> View:
    """No line is cut off."""
    start, end = section.pipe[[0, -1], 0].tolist()
    levels = np.concatenate([section.levels_between(start, end), *(curve.points[:, 1] for curve in section.curves)])
    room, step = scale / 100, round_step(scale / 500)
    datum = math.floor((np.nanmin(levels) - room) / step) * step
    return View(start, end, datum, float(np.nanmax(levels)) + room, scale, scale, (0, 0))
