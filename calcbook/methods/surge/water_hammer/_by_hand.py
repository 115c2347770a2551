"""The classical estimates, and which of them governs."""

from __future__ import annotations

from typing import Any

from calcbook.core import Expr, Sheet, Variable, given, maximum, minimum, where, wording
from calcbook.methods import _estimates as estimates
from calcbook.methods.surge.water_hammer._system import Line, Manoeuvre


def hand_estimates(sheet: Sheet, line: Line, valve: Manoeuvre) -> tuple[Variable, Variable]:
    """The change of head that governs by hand, and the rise of the worst closure from part load."""
    sheet.section("Hand estimates")
    head, al, stroke, closing = valve.static_head, valve.characteristic, valve.stroke_time, valve.closing
    slow = valve.duration > valve.phase
    slow_closure, opening = closing & slow, ~closing
    inertia = line.length * line.velocity / (line.g * head * stroke)
    sigma = sheet.step("inertia_number", "σ", "Inertia number", inertia, when=stroke > valve.phase)
    after = sheet.step("first_phase_opening", "η_1", "Opening after one phase", valve.opening_at(valve.phase))
    root = sheet.step(
        "first_phase_root",
        "ζ_1",
        "Root of the head ratio after one phase",
        estimates.allievi_first_phase(al, valve.start, after),
        method="Allievi",
    )

    sudden = estimates.joukowsky(line.wave_speed, valve.start * line.velocity, line.g)
    joukowsky = sheet.step("joukowsky_rise", "ΔH_J", "Joukowsky's rise", sudden, "m", when=closing, compared=True)
    linear = estimates.michaud(line.length, line.velocity, stroke, line.g)
    michaud = sheet.step("michaud_rise", "ΔH_M", "Michaud's rise", linear, "m", when=slow_closure)
    first = sheet.step(
        "allievi_first_rise", "ΔH_1", "Allievi's first-phase rise", head * (root**2 - 1), "m", when=closing
    )
    late = head * estimates.allievi_limit_closing(sigma)
    limit = sheet.step("allievi_limit_rise", "ΔH_m", "Allievi's limit rise", late, "m", when=slow_closure)
    approximate = head * estimates.de_sparre(al, sigma)
    sparre = sheet.step("de_sparre_rise", "ΔH_S", "De Sparre's rise", approximate, "m", when=slow_closure & (sigma < 1))
    historic = estimates.warren(line.length, line.velocity, stroke, line.wave_speed, line.g)
    sheet.step(
        "warren_rise",
        "ΔH_W",
        "Warren's rise",
        historic,
        "m",
        when=slow_closure,
        method="For comparison only: it can be unsafe",
    )
    first_drop = sheet.step(
        "allievi_first_drop", "ΔH′_1", "Allievi's first-phase drop", head * (1 - root**2), "m", when=opening
    )
    late = head * estimates.allievi_limit_opening(sigma)
    limit_drop = sheet.step("allievi_limit_drop", "ΔH′_m", "Allievi's limit drop", late, "m", when=opening & slow)
    sheet.warn(
        given(sparre) & (sigma > 0.5),
        "De Sparre's formula is valid for σ up to about 0.5; here it is {sigma}.",
        sigma=sigma,
    )

    on_closing = where(slow, minimum(maximum(first, limit), joukowsky), joukowsky)
    on_opening = where(slow, maximum(first_drop, limit_drop), first_drop)
    estimate = sheet.step(
        "governing_change",
        "ΔH_est",
        "Governing estimate of the change of head",
        where(closing, on_closing, on_opening),
        "m",
    )
    _name_the_governing(sheet, valve, estimate, where(closing, first, first_drop), joukowsky)
    envelope = sheet.step(
        "part_load_rise",
        "ΔH_pl",
        "Rise in the worst closure from part load",
        where(slow, michaud, joukowsky),
        "m",
        when=closing,
    )
    sheet.note(
        "Closing at the same rate from the opening that takes just one phase gives Michaud's rise.", when=slow_closure
    )
    sheet.warn(
        slow_closure & (sigma > 1),
        "With σ above 1, a closure from part load can exceed Michaud's rise. Try other openings at the start.",
    )
    return estimate, envelope


def _name_the_governing(sheet: Sheet, valve: Manoeuvre, estimate: Variable, first: Expr, joukowsky: Variable) -> None:
    by_joukowsky = valve.closing & (estimate >= joukowsky)
    by_first = ~by_joukowsky & (estimate <= first)
    by_allievi = where(estimate <= first, wording("Allievi, first phase"), wording("Allievi, limit"))
    name = where(by_joukowsky, wording("Joukowsky"), by_allievi)
    sheet.step("governing_estimate", "", "Governing estimate", name, compared=True)
    fast = valve.duration <= valve.phase
    times: dict[str, Any] = {"time": valve.duration, "phase": valve.phase}
    sheet.note(
        "Joukowsky governs: the valve is shut after {time}, before the wave returns at {phase}. Michaud's formula and "
        "Allievi's limit do not apply.",
        when=valve.closing & fast,
        **times,
    )
    sheet.note(
        "Joukowsky governs: the closure is too short to reach Allievi's limit, and no closure exceeds Joukowsky's "
        "rise.",
        when=by_joukowsky & ~fast,
    )
    sheet.note(
        "Allievi's first phase governs: with a pipeline characteristic of {number}, the head is furthest from static "
        "when the wave first returns, at {phase}.",
        when=by_first,
        number=valve.characteristic,
        phase=valve.phase,
    )
    sheet.note(
        "Allievi's limit governs: the manoeuvre takes {time}, longer than the phase of {phase}, and with a pipeline "
        "characteristic of {number} the head goes on changing after the first phase.",
        when=~by_joukowsky & ~by_first,
        number=valve.characteristic,
        **times,
    )
