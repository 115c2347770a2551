"""The limits of pressure, and the design checks of each pipe against them."""

from __future__ import annotations

import math
from functools import partial

from calcbook.catalogues.derating import Derating, ask_derating
from calcbook.core import Check, Expr, Rows, Sheet, Variable, ceil, given, maximum, quantity, where
from calcbook.messages import Message
from calcbook.methods.surge.transient._doubts import Doubts
from calcbook.methods.surge.transient._route_events import reducing_valves_of
from calcbook.methods.surge.transient._runs import Runs, Trial, lowest_pressures
from calcbook.methods.surge.transient._settings import Settings
from calcbook.solvers.network.model import Pipe
from calcbook.solvers.transient.records import CAVITY_MARGIN

_RATING_STEP = quantity(0.1, "bar")
_SAME_RATING = 0.999


class Limits:
    def __init__(self, sheet: Sheet, settings: Settings) -> None:
        self._settings = settings
        sheet.section("Limits")
        self._rating = sheet.input(
            "rating", "PN_0", "Rating of pipes that have no rating of their own", "bar(g)", optional=True, above=0
        )
        self._allowance = sheet.input(
            "surge_allowance", "k_s", "Surge pressure allowed, over the rating", default=1, above=0,
            usual=(0.5, 1.5), help="Some pipe standards allow a short surge above the rating.",
        )  # fmt: skip
        self._derating = _derating(sheet, settings)
        self._least = sheet.input(
            "min_pressure", "p_req", "Minimum pressure head allowed", "m", default=0, at_least=-11,
            help="0 allows no vacuum. An air valve works only under a slight vacuum.",
        )  # fmt: skip

    def check(self, rows: Rows, pipes: list[Pipe], runs: Runs) -> Variable:
        """Gives the pressure allowed in each pipe."""
        allowed = self._check_greatest(rows, pipes, runs)
        self._check_least(rows, runs)
        doubts = Doubts(rows, pipes, self._settings)
        doubts.of_walls(self._allowance)
        doubts.of_estimates(runs, self._least)
        doubts.of_restart(runs)
        return allowed

    def _check_greatest(self, rows: Rows, pipes: list[Pipe], runs: Runs) -> Variable:
        settings, options = self._settings, self._settings.case.network.options
        weight, about = settings.density * settings.gravity, "Maximum pressure within the rating"
        owns = [pipe.rating and pipe.rating * options.density * options.gravity for pipe in pipes]
        own = rows.solved("own_rating", "PN", "Rating of the pipe", owns, "bar(g)", hidden=True)
        is_rated, rating = given(own) | given(self._rating), where(given(own), own, self._derated(rows, pipes))
        allowed = rows.step(
            "pressure_allowed", "p_adm", "Pressure allowed", self._allowance * rating, "bar(g)", when=is_rated
        )
        rows.step("pressure", "p", "Maximum pressure", weight * rows["pressure_max"], "bar(g)")
        worst = rows.step(
            "pressure_checked", "p_c", "Maximum pressure that is checked", weight * rows["pressure_max_checked"],
            "bar(g)",
        )  # fmt: skip
        lasting = rows.step(
            "lasting_pressure", "p_0", "Pressure at rest or in steady flow",
            weight * maximum(rows["static_pressure"], rows["steady_pressure_max"]), "bar(g)", hidden=True,
        )  # fmt: skip
        needed = _rounded_up(maximum(worst / self._allowance, lasting))
        needed = rows.step("rating_needed", "PN_req", "Rating needed", needed, "bar(g)", hidden=True)
        check = rows.check("pressure_rating", about, worst <= allowed, when=is_rated, finished=runs.finished_flag)
        rows.not_checked("pressure_rating", about, needs=(self._rating,), when=~is_rated)
        if all(owns):
            reason = Message("Each pipe has a rating of its own, so the lower rating on this sheet is not used.")
            is_lower = where(given(self._rating), self._rating < _SAME_RATING * own, False)
            rows.not_checked("pressure_rating", about, when=is_lower, reason=reason)
        if runs.result.vapour and not settings.case.cavities:
            reason = Message("With cavitation off, the shock that follows vapour pressure is not calculated.")
            rows.not_checked("pressure_rating", about, reason=reason)
        rows.advise(
            check, "Even at rest or in steady flow pipe {pipe} has {lasting}, which no protection can lower. With the "
            "surge it needs a rating of {needed}.", when=where(is_rated, lasting > allowed, False),
            pipe=rows["id"], lasting=lasting, needed=needed,
        )  # fmt: skip
        rows.advise(check, "Pipe {pipe} needs a rating of {needed}.", pipe=rows["id"], needed=needed)
        check = rows.check(
            "steady_rating", "Pressure at rest and in steady flow within the rating", lasting <= rating,
            when=is_rated & (self._allowance > 1), on_request=True,
        )  # fmt: skip
        rows.advise(
            check, "The allowance applies only for a short surge. Pipe {pipe} needs a rating of {needed}.",
            pipe=rows["id"], needed=needed,
        )  # fmt: skip
        return allowed

    def _derated(self, rows: Rows, pipes: list[Pipe]) -> Expr:
        """The sheet's rating. Those of the pipes arrive derated."""
        if self._derating is None:
            return self._rating
        order = {pipe.id: row for row, pipe in enumerate(self._settings.case.network.pipes)}
        material = rows.at(self._settings.source.tables["pipes"]["material"], [order[each.id] for each in pipes], "j")
        factor = self._derating.of(material)
        rows.note("The rating of {rows} is derated for warm water.", when=given(self._rating) & (factor < 1))
        return factor * self._rating

    def _check_least(self, rows: Rows, runs: Runs) -> None:
        lowest, steady, finished = rows["pressure_min_checked"], rows["steady_pressure_min"], runs.finished_flag
        boiling = self._settings.vapour_head + quantity(CAVITY_MARGIN, "m")
        least = rows.check(
            "least_pressure", "Minimum pressure within the limit", lowest >= self._least, ratio=False, finished=finished
        )
        vapour = rows.check(
            "vapour", "The water column does not separate", lowest >= boiling, ratio=False, finished=finished
        )
        for check, limit in ((least, self._least), (vapour, boiling)):
            rows.advise(
                check, "Even in steady flow pipe {pipe} has only {steady}, which no protection can raise. Lay the "
                "pipe lower, or raise the grade line.", when=steady < limit, pipe=rows["id"], steady=steady,
            )  # fmt: skip
        if runs.nominal.variant.case.air_valves:
            rows.advise(
                least, "The pressure is lowest in pipe {pipe}, {distance} from its start. An air valve opens only "
                "under vacuum, so air valves alone cannot keep this limit.", when=self._least >= 0,
                pipe=rows["id"], distance=rows["distance_checked"],
            )  # fmt: skip
        if runs.has_standard_cases:
            self._advise_on_cases(rows, runs, (least, vapour))
        for check in (least, vapour):
            rows.advise(
                check, "Protect pipe {pipe} better, or lay it lower. The pressure is lowest {distance} from its start.",
                pipe=rows["id"], distance=rows["distance_checked"],
            )  # fmt: skip

    def _advise_on_cases(self, rows: Rows, runs: Runs, checks: tuple[Check, Check]) -> None:
        """Nobody has typed these events, so the advice names the one that governs."""
        worst = [min(runs.checked, key=partial(_least_in, rows.table.row_name(row))) for row in range(rows.table.size)]
        case = rows.solved("case_of_min", "", "Load case", [each.variant.purpose for each in worst], hidden=True)
        place = {"pipe": rows["id"], "distance": rows["distance_checked"], "case": case}
        solved = self._settings.solved
        if reducing_valves_of(solved) and not runs.nominal.variant.case.air_valves:
            text = Message(
                "In the load case “{case}” the pressure is lowest in pipe {pipe}, {distance} from its start. The pipe "
                "below a reducing valve that shuts needs an air valve, and none is simulated. Add a sheet of air "
                "valves for the route, or type their orifice here, and allow a slight vacuum."
            )
        else:
            text = Message(
                "In the load case “{case}” the pressure is lowest in pipe {pipe}, {distance} from its start. Protect "
                "the pipe better, lay it lower, or make that event slower."
            )
        for check in checks:
            rows.advise(check, text.text, **place)


def _least_in(pipe: str, trial: Trial) -> float:
    envelope = trial.result.envelopes.get(pipe)
    return math.inf if envelope is None else float(lowest_pressures(envelope).min())


def _derating(sheet: Sheet, settings: Settings) -> Derating | None:
    source = settings.source
    if source.kind.name != "network" or "material" not in source.tables["pipes"].columns:
        return None
    if not sheet.holds(source["temperature"] > quantity(20, "°C")):
        return None
    return ask_derating(sheet, source["temperature"], source.values.get("derating_factor"))


def _rounded_up(pressure: Expr) -> Expr:
    return ceil(pressure / _RATING_STEP) * _RATING_STEP
