"""A stretch of a profile to scale, with its fittings flagged above it and its data bands under it."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calcbook import fonts
from calcbook.core.charts import COLOURS, holds, number_in
from calcbook.core.figures import typeset
from calcbook.core.profiles import Profile, heights_at
from calcbook.messages import ENGLISH, Language, Message
from calcbook.report.drawing import bands
from calcbook.report.drawing.axes import chainage_text, round_step
from calcbook.report.drawing.canvas import GREY, GRID, Area, spread
from calcbook.report.drawing.chart import Curve, curves_of
from calcbook.report.drawing.fittings import MINOR, SYMBOLS
from calcbook.report.drawing.legend import STROKES
from calcbook.report.drawing.linework import MM, Layer, Linework, Words
from calcbook.report.drawing.polylines import clipped
from calcbook.report.drawing.stations import Station, mark_text, stations_of

FLAGS, INSET = 38 * MM, 5 * MM
"""The height of the flags, and the room before the first chainage and after the last."""
TEXT = Layer("TEXT")
_GRID, _ORDINATES, _LEADERS = Layer("GRID", GRID, 0.4), Layer("ORDINATES", "#B4BBC2", 0.3), Layer("LEADERS", GREY, 0.3)
_SCALE, FAILS = Layer("LEVELS", GREY), Layer("FAILS", COLOURS["red"])
_SIZE, _FLAG_LINE, _JOG, _MOST_LINES = 7.0, 8.0, 4 * MM, 4


@dataclass(frozen=True)
class View:
    """The chainages and levels that are shown, to the scales 1:`horizontal` and 1:`vertical`."""

    start: float
    end: float
    datum: float
    top: float
    horizontal: int
    vertical: int
    origin: tuple[float, float]
    """Where the start and the datum lie on the paper."""

    def across(self, chainage: float) -> float:
        return self.origin[0] + (chainage - self.start) * per_metre(self.horizontal)

    def up(self, level: float) -> float:
        return self.origin[1] - (level - self.datum) * per_metre(self.vertical)

    def place(self, points: np.ndarray) -> np.ndarray:
        return self.origin + (points - (self.start, self.datum)) * (
            per_metre(self.horizontal),
            -per_metre(self.vertical),
        )

    @property
    def area(self) -> Area:
        return (self.origin[0], self.up(self.top), self.across(self.end), self.origin[1])


@dataclass(frozen=True)
class _Flag:
    chainage: float
    level: float
    lines: list[str]
    layer: Layer = TEXT
    is_minor: bool = False

    @property
    def width(self) -> float:
        return len(self.lines) * _FLAG_LINE + 2


def per_metre(scale: int) -> float:
    """Points on the paper."""
    return 1000 * MM / scale


def layer_of(curve: Curve) -> Layer:
    """It is named in English in every language, so that a firm's layer filters hold."""
    name = re.sub(r"[^A-Z0-9]+", "-", ENGLISH(curve.series.label).upper()).strip("-")[:60] or "LINE"
    width, dashes = STROKES.get(curve.series.style, STROKES["line"])
    return Layer(name, curve.colour, round(0.65 * width, 2), dashes)


class LongSection:
    def __init__(self, profile: Profile, language: Language) -> None:
        self.profile, self.language, self.pipe = profile, language, profile.pipe
        self.curves = curves_of(profile.section())
        self.stations = stations_of(profile, language)
        self.bands = bands.bands_of(profile, language)
        self.bands_height = sum(band.height for band in self.bands)

    def levels_between(self, start: float, end: float) -> tuple[float, float]:
        """The lowest and the highest that must be seen."""
        levels = [np.array([each.level for each in self.stations if start <= each.chainage <= end])]
        for curve in self.curves:
            x, y = curve.points.T
            if curve.series.style != "dotted":
                levels += [y[(x >= start) & (x <= end)], heights_at(curve.points, np.array([start, end])).ravel()]
        return float(np.nanmin(np.concatenate(levels))), float(np.nanmax(np.concatenate(levels)))

    def draw(self, work: Linework, view: View) -> list[str]:
        """Returns notes on what had no room."""
        left, _, right, bottom = view.area
        survey = self.pipe[(self.pipe[:, 0] >= view.start) & (self.pipe[:, 0] <= view.end)]
        all_flags = [flag for flag in self._flags if view.start <= flag.chainage <= view.end]
        flags = _with_room(all_flags, view)
        changes = [at for pipe in self.profile.pipes if view.start <= (at := number_in(pipe.start)) <= view.end]
        wanted = [view.start, view.end, *(flag.chainage for flag in flags), *changes]
        columns = bands.columns_of(self.bands, wanted, survey, per_metre(view.horizontal), self.language)
        self._draw_levels(work, view)
        for x, y in view.place(np.column_stack([columns, heights_at(self.pipe, columns).max(axis=1)])).tolist():
            work.line(_ORDINATES, [(x, bottom), (x, y)])
        _draw_flags(work, flags, view)
        for curve in self.curves:
            work.line(layer_of(curve), clipped(view.place(curve.points), view.area))
        for station in reversed(self.stations):
            if view.start <= station.chainage <= view.end:
                work.symbol(station.sort, view.across(station.chainage), view.up(station.level))
        area = (left - INSET - bands.HEADINGS, bottom, right + INSET, bottom + self.bands_height)
        bands.draw_bands(work, self.profile, self.bands, columns, view.across, area, self.language)
        shown, count, notes = int(np.isin(columns, survey[:, 0]).sum()), len(np.unique(survey[:, 0])), []
        if shown < count:
            note = Message(
                "The bands have room for {shown} of the {points} points here. The lines pass through all points.",
                shown=shown,
                points=count,
            )
            notes.append(self.language(note))
        if len(flags) < len(all_flags):
            notes.append(self.language("Some fittings are too close together to be named."))
        return notes

    @cached_property
    def _flags(self) -> list[_Flag]:
        """In order of weight."""
        flags = []
        for mark in self.profile.marks:
            at = number_in(mark.x)
            if math.isfinite(at + number_in(mark.y)):
                level = float(heights_at(self.pipe, np.array([at]))[0, 0])
                lines = self._lines(at, mark_text(mark, self.language))
                flags.append(_Flag(at, level, lines, FAILS if holds(mark.fails) else TEXT))
        named = [each for each in self.stations if each.sort != "point" or each.names]
        minor = sorted(
            (each for each in named if each.sort in MINOR), key=lambda each: (each.sort == "point", each.chainage)
        )
        stations = [*(each for each in named if each.sort not in MINOR), *minor]
        return flags + [
            _Flag(each.chainage, each.pipe_level, self._describe(each), TEXT, each.sort in MINOR) for each in stations
        ]

    def _describe(self, station: Station) -> list[str]:
        sort = self.language(SYMBOLS[station.sort].name)
        name = f"{station.names}:" if station.names and station.details else station.names
        return self._lines(station.chainage, "" if name.startswith(sort) else sort, name, station.details)

    def _lines(self, chainage: float, *parts: str) -> list[str]:
        """A part is broken only if it is longer than a line."""
        lines, room = [chainage_text(chainage, self.language)], (FLAGS - _JOG - 4) / _SIZE
        for part in filter(None, parts):
            if fonts.text_width(part) <= room < fonts.text_width(f"{lines[-1]} {part}"):
                lines.append(part)
            else:
                lines[-1:] = fonts.wrapped(f"{lines[-1]} {part}", room)
        return lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], lines[_MOST_LINES - 1][:-1] + "…"]

    def _draw_levels(self, work: Linework, view: View) -> None:
        left, top, right, bottom = view.area
        edge, step = left - INSET, round_step(9 * MM / per_metre(view.vertical))
        work.line(_SCALE, [(edge, bottom), (edge, top)])
        for count in range(math.floor(view.datum / step) + 1, math.floor(view.top / step) + 1):
            y, digits = view.up(count * step), f"{count * step:.{0 if step >= 1 else 1}f}"
            work.line(_GRID, [(edge, y), (right, y)])
            if bottom - y > 12:
                work.write(Words(_SCALE, edge - 3, y, typeset(digits, self.language), "end", size=_SIZE))
        datum = self.language("Datum {level} m", level=typeset(f"{view.datum + 0.0:.2f}", self.language))
        work.write(Words(TEXT, edge - bands.HEADINGS + 4, bottom - 6, datum))


def _with_room(flags: list[_Flag], view: View) -> list[_Flag]:
    """The last give way, so that no flag stands far from its chainage."""
    kept: list[_Flag] = []
    left = view.area[2] - view.area[0] + 2 * INSET
    for flag in flags:
        away = [(abs(view.across(each.chainage) - view.across(flag.chainage)), each) for each in kept]
        is_crowded = flag.is_minor and sum(each.is_minor and distance < 12 * MM for distance, each in away) > 2
        beside = sum(each.width for distance, each in away if distance < 20 * MM)
        if not is_crowded and flag.width <= min(50 * MM - beside, left):
            kept.append(flag)
            left -= flag.width
    return kept


def _draw_flags(work: Linework, flags: list[_Flag], view: View) -> None:
    """Side by side, each as near to its chainage as the others allow."""
    left, top, right, _ = view.area
    flags = sorted(flags, key=lambda flag: flag.chainage)
    wished = [view.across(flag.chainage) for flag in flags]
    places = spread(np.array(wished), np.array([flag.width for flag in flags]), left - INSET, right + INSET)
    for flag, x, place in zip(flags, wished, places.tolist(), strict=True):
        work.line(_LEADERS, [(x, view.up(flag.level)), (x, top), (place, top - _JOG)])
        for count, words in enumerate(flag.lines):
            aside = _FLAG_LINE * (count - (len(flag.lines) - 1) / 2)
            work.write(Words(flag.layer, place + aside, top - _JOG - 2, words, is_upright=True, size=_SIZE))
