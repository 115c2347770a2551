"""Whether the pipes bear the swings of head, from each disturbance alone and from all at once."""

from __future__ import annotations

import numpy as np

from calcbook.core import Check, Rows, Sheet, Variable, count_where, floor, given, minimum, quantity, smallest, where
from calcbook.messages import Message
from calcbook.methods._separation import peak_check
from calcbook.methods.surge.resonance._inputs import Study
from calcbook.methods.surge.resonance._natural import PRINTED_ROWS

_VAPOUR = quantity(-10, "m")


def pressures(
    sheet: Sheet,
    study: Study,
    links: Rows,
    allowed: Variable,
    columns: tuple[Variable, Variable, Variable],
    steady: np.ndarray,
    amplitudes: list[np.ndarray],
) -> None:
    """`steady` are the pressure heads at the nodes. Each disturbance's `amplitudes` lie evenly along each link."""
    low, high, rating = columns
    checks = [
        links.check(
            "least_pressure", "Pressure stays above the minimum allowed", low >= allowed, when=given(low), ratio=False
        ),
        peak_check(
            links, "pressure_rating", "Pressure stays within the rating", high, rating,
            separates=count_where(low < _VAPOUR) > 0,
        ),
    ]  # fmt: skip
    links.not_checked(
        "pressure_rating", "", needs=("rating",), when=given(high) & ~given(rating),
        reason=Message("The ratings are taken from the network."),
    )  # fmt: skip
    rows = _all_at_once(sheet, study, steady, amplitudes)
    if len(amplitudes) > 1:
        checks += _check_together(sheet, rows, allowed)
    _advise(sheet, rows, allowed, checks)


def _all_at_once(sheet: Sheet, study: Study, steady: np.ndarray, amplitudes: list[np.ndarray]) -> Rows:
    """Disturbances of different frequencies come into step sooner or later, so their amplitudes add."""
    system, places = study.system, np.linspace(0, 1, max(each.shape[1] for each in amplitudes))
    pipes = np.flatnonzero(system.is_pipe)
    names = [system.links[pipe] for pipe in pipes]
    means = np.linspace(steady[system.starts[pipes]], steady[system.ends[pipes]], len(places), axis=1)
    swings = np.zeros_like(means)
    for each in amplitudes:
        swings += [np.interp(places, np.linspace(0, 1, each.shape[1]), each[pipe]) for pipe in pipes]
    ratings = {pipe.id: pipe.rating for pipe in study.solved.network.pipes}
    rows = sheet.result_table("together", "All disturbances at once", len(pipes), hidden=len(amplitudes) < 2)
    rows.named_by(rows.solved("id", "", "Pipe", names))
    rows.solved("steady_min", "p_0min", "Minimum steady pressure head", means.min(axis=1), "m", decimals=2)
    rows.solved("steady_max", "p_0max", "Maximum steady pressure head", means.max(axis=1), "m", decimals=2)
    rows.solved("head_amplitude", "h", "Maximum amplitude of head", swings.max(axis=1), "m", decimals=3)
    rows.solved(
        "pressure_min", "p_min", "Minimum pressure head", (means - swings).min(axis=1).round(9), "m", decimals=2
    )
    rows.solved("pressure_max", "p_max", "Maximum pressure head", (means + swings).max(axis=1), "m", decimals=2)
    rows.solved("rating", "p_adm", "Rating, as a head", [ratings[name] for name in names], "m")
    if len(rows) > PRINTED_ROWS:
        rows.table.printed_rows = sorted(np.argsort(-swings.max(axis=1), kind="stable")[:PRINTED_ROWS].tolist())
    return rows


def _check_together(sheet: Sheet, rows: Rows, allowed: Variable) -> list[Check]:
    at_once = sheet.choice("simultaneous", "May the disturbances act at the same time?", ("yes", "no"), default="yes")
    applies, rating = at_once.equals("yes"), rows["rating"]
    return [
        rows.check(
            "together_least_pressure", "Pressure stays above the minimum allowed, with all disturbances",
            rows["pressure_min"] >= allowed, when=applies, ratio=False,
        ),
        peak_check(
            rows, "together_rating", "Pressure stays within the rating, with all disturbances", rows["pressure_max"],
            rating, separates=smallest(rows["pressure_min"]) < _VAPOUR, when=where(given(rating), applies, False),
            on_request=True,
        ),
    ]  # fmt: skip


def _advise(sheet: Sheet, rows: Rows, allowed: Variable, checks: list[Check]) -> None:
    """The swings are in proportion to the disturbances."""
    rating, swing, below = rows["rating"], rows["head_amplitude"], rows["steady_min"] - allowed
    room = where(given(rating), minimum(below, rating - rows["steady_max"]), below)
    fails = (rows["pressure_min"] < allowed) | (given(rating) & (rows["pressure_max"] > rating))
    bearable = rows.step(
        "bearable", "", "Share of the amplitudes", where(fails, where(room > 0, room / swing, 0), 1), hidden=True
    )
    least = floor(1000 * smallest(bearable)) / 1000
    share = sheet.step("bearable_share", "", "Share of the amplitudes", least, "%", hidden=True, decimals=1)
    for check in checks:
        sheet.advise(check, "Reduce every amplitude to {share} of its size, or less.", when=share > 0, share=share)
        check.remedy = "Remove the disturbance. If the pipe fails in steady flow too, change the network."
