"""The envelope of all load cases: at each knee, against the pipes' ratings, and for the walls and the anchors."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from calcbook.core import Check, Fitting, Laid, Limit, Mark, Profile, Rows, Series, Sheet, given
from calcbook.core.charts import pipe_name
from calcbook.messages import Message
from calcbook.methods._extreme_marks import peak, trough
from calcbook.methods._governing import any_fails, failing_rows
from calcbook.methods._layout import shorten
from calcbook.methods._separation import peak_check
from calcbook.methods._turbines import Units
from calcbook.methods.hydropower.load_rejection._opening import Opening, estimate_drops
from calcbook.methods.hydropower.load_rejection._plant import Limits, Outcome, Plant
from calcbook.methods.hydropower.load_rejection._waterway import Waterway
from calcbook.methods.supply.pipeline.route import RouteLine, SurgeLoads
from calcbook.solvers.ties import first_lowest
from calcbook.solvers.transient.schedules import Floats

_RATING = Message("Maximum pressure within the rating of each pipe")


@dataclass(frozen=True)
class Envelope:
    """Piezometric levels at the `distances`. The water at rest counts among the highest."""

    distances: Floats
    highest: Floats
    lowest: Floats
    on_opening: Floats
    steady: Floats


@dataclass(frozen=True)
class Simulated:
    """What the sheet hands over."""

    loads: SurgeLoads


def envelope(plant: Plant, rejections: Sequence[Outcome], opening: Opening | None) -> Envelope:
    runs = [*rejections, *([opening.run] if opening else [])]
    x = np.unique(np.concatenate([run.distances for run in runs]))
    highest = np.max([run.at(x, "highest") for run in runs], axis=0).clip(min=plant.upper)
    lowest = np.min([run.at(x, "lowest") for run in rejections], axis=0)
    on_opening = opening.run.at(x, "lowest") if opening else np.full(len(x), np.nan)
    return Envelope(x, highest, lowest, on_opening, rejections[0].at(x, "initial"))


def _by_segment(plant: Plant, found: Envelope) -> tuple[list[float], list[float]]:
    """The maximum and the minimum pressure head from each knee to the next."""
    most, least, x = [], [], found.distances
    lowest = np.fmin(found.lowest, found.on_opening)
    for start, end in pairwise(plant.knees):
        within = (x >= start.distance) & (x <= end.distance)
        levels = np.interp(x[within], (start.distance, end.distance), (start.level, end.level))
        most.append(float((found.highest[within] - levels).max()))
        least.append(float((lowest[within] - levels).min()))
    return most, least


def tabulate(
    sheet: Sheet, units: Units, way: Waterway, limits: Limits, plant: Plant, found: Envelope, opening: Opening | None
) -> list[Check]:
    """Gives the check of the ratings, where the penstock is surveyed."""
    sheet.section("Pressures at the knees")
    knees = plant.knees
    distances, levels = (np.array([getattr(knee, key) for knee in knees]) for key in ("distance", "level"))
    crowns = levels + np.array([knee.bore for knee in knees]) / 2

    def at_knees(heads: Floats) -> Floats:
        return np.interp(distances, found.distances, heads)

    rows = sheet.result_table("knees", "Pressure heads at the knees, from every load case", len(knees))
    rows.named_by(rows.solved("id", "", "Point", [knee.name for knee in knees]))
    rows.solved("chainage", "x", "Chainage", [knee.chainage for knee in knees], "m")
    rows.solved("distance", "s", "Distance along the pipe from the intake", distances, "m", decimals=1)
    rows.solved("level", "Z", "Axis of the pipe", levels, "m")
    rows.solved("pressure_head_max", "p_max", "Maximum pressure head", at_knees(found.highest) - levels, "m")
    rows.solved("pressure_head_min", "p_min", "Minimum on a rejection", at_knees(found.lowest) - levels, "m")
    opened = at_knees(found.on_opening)
    rows.solved("opening_pressure", "p_o", "Minimum over the crown, on taking up load", opened - crowns, "m")
    rows.solved("opening_drop", "δH_o", "Drop on taking up load", plant.lowest_upper - opened, "m")
    if opening:
        estimate_drops(sheet, rows, units, way, opening.time)
    checks = [_check_ratings(sheet, rows, limits, plant, found)] if way.line else []
    tightest = [first_lowest(np.fmin(opened - crowns, at_knees(found.lowest) - levels))]
    shorten(rows, sorted(failing_rows(sheet, "pipe_rating")), tightest)
    return checks


def _check_ratings(sheet: Sheet, rows: Rows, limits: Limits, plant: Plant, found: Envelope) -> Check:
    most, least = _by_segment(plant, found)
    top = rows.solved("segment_pressure", "p_seg", "Maximum up to the next point", [*most, None], "m")
    ratings = [knee.rating if math.isfinite(knee.rating) else None for knee in plant.knees[:-1]]
    rating = rows.solved("rating", "p_al", "Pressure head allowed", [*ratings, None], "m")
    lowest = sheet.solved("route_pressure_min", "", "Lowest pressure head", min(least), "m", hidden=True)
    check = peak_check(
        rows, "pipe_rating", _RATING.text, top, rating, separates=lowest <= limits.vapour_head, on_request=True
    )
    check.remedy = Message("Lay a stronger pipe there, or close more slowly.").text
    rows.not_checked(
        "unrated_pipe", _RATING.text, when=given(top) & ~given(rating) & ~given(limits.head), needs=(limits.head,)
    )
    return check


def hand_over(sheet: Sheet, route: RouteLine, plant: Plant, found: Envelope, *, is_whole: bool) -> None:
    weight = route.friction.density * route.friction.gravity
    most, least = (
        {(route.tab, row): weight * head for row, head in enumerate(each)} for each in _by_segment(plant, found)
    )
    sheet.hand_over(Simulated(SurgeLoads(most, least, is_whole)))


def draw(sheet: Sheet, limits: Limits, plant: Plant, found: Envelope, route: RouteLine | None) -> None:
    x, knees = plant.chainages(found.distances), plant.knees
    levels = np.interp(found.distances, *plant.profile)
    heads = [
        Series("Maximum head", x, found.highest, "thick", "red"),
        Series("At the start", x, found.steady, "dashed", "grey"),
        Series("Minimum on a rejection", x, found.lowest, "thick", "blue"),
    ]
    marks: list[Mark] = [
        peak(x, found.highest - levels, fails=any_fails(sheet, "head_limit", "part_load_head", "pipe_rating")),
    ]
    if np.isfinite(found.on_opening).all():
        heads.append(Series("Minimum on taking up load", x, found.on_opening, "line", "teal"))
    too_low = any_fails(sheet, "least_pressure", "no_vapour", "part_load_pressure", "opening_pressure")
    marks.append(trough(x, np.fmin(found.lowest, found.on_opening) - levels, fails=too_low))
    allowed, pipes = None, []
    if route:
        ends = np.array([(start.chainage, end.chainage) for start, end in pairwise(knees)]).ravel()
        ratings = np.repeat([knee.rating if math.isfinite(knee.rating) else np.nan for knee in knees[:-1]], 2)
        allowed = Series("Pressure allowed", ends, ratings, "dashed", "black")
        for name, alike in groupby(pairwise(route.points), lambda pair: pair[0].pipe):
            segments = list(alike)
            pipes.append(Laid(segments[0][0].chainage, segments[-1][1].chainage, pipe_name(name)))
    fittings = [Fitting(float(x[0]), "source", water_level=plant.upper), Fitting(float(x[-1]), "turbine")]
    profile = Profile(
        "Heads along the penstock", x, levels, heads, allowed=allowed, marks=marks, fittings=fittings, pipes=pipes,
        limits=[Limit("Pressure allowed", limits.head)], on_sheets=route is not None,
    )  # fmt: skip
    sheet.draw(profile, main=route is not None or len(knees) > 2)
