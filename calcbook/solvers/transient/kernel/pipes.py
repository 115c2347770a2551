"""The interior of the pipes, all in one flat array.

A point holds the two characteristics that leave it, C± = H ± (W − loss) with W = B Q. The sweeps take LANES points at
a time. They run over the pipe ends and the idle points after a zone too; the nodes overwrite what they leave there.
"""

from __future__ import annotations

import math
from typing import Any

from calcbook.solvers.transient.kernel.compiling import compiled, inlined
from calcbook.solvers.transient.kernel.lanes import (
    any_below,
    greater,
    lesser,
    magnitude,
    one_back,
    one_on,
    read,
    root,
    scaled,
    where_below,
    write,
)
from calcbook.solvers.transient.records import (
    CAVITY,
    CAVITY_MARGIN,
    FLOOR,
    FRICTION_KNOTS,
    GAS,
    GREATEST_SHORTFALL,
    LANES,
    LEAST_SHORTFALL,
    MEMORY_TERMS,
    MINUS,
    PLUS,
    RESISTANCE,
    Record,
)
from calcbook.solvers.transient.schedules import Floats

Number = Any  # a single one, or lanes of them


@inlined
def reach_loss(wave: Number, resistance: Number) -> Number:
    """Friction may stop the flow within a step but never reverse it, which keeps the scheme stable."""
    return wave * lesser(resistance * magnitude(wave), 1.0)


@inlined
def cavity(liquid_head: Number, floor: Number, gas: Number, before: Number) -> tuple[Number, Number]:
    """A discrete gas cavity: its size less its head above the vapour level, and the two together.

    Their product is `gas`; with no gas it is a vapour cavity. The size is counted as the head that would drive the
    volume out in two steps, for the grid is two interleaved ones and `before` is two steps old.
    """
    shortfall = before + floor - liquid_head
    return shortfall, root(shortfall * shortfall + scaled(4.0, gas))


@compiled
def sweep(points: Floats, new: int, first: int, last: int) -> bool:
    """Advances full pipes, and says whether any point is below vapour pressure."""
    boiling = False
    for i in range(first, last, LANES):
        behind, ahead = read(points[PLUS + 1 - new], i - 1), read(points[MINUS + 1 - new], i + 1)
        shortfall = read(points[FLOOR], i) - scaled(0.5, behind + ahead)
        loss = reach_loss(0.5 * (behind - ahead), read(points[RESISTANCE], i))
        write(points[PLUS + new], i, behind - loss)
        write(points[MINUS + new], i, ahead + loss)
        widen_envelope(points, i, shortfall)
        boiling |= any_below(0.0, shortfall)
    return boiling


@compiled
def sweep_with_cavities(points: Floats, new: int, first: int, last: int) -> bool:
    """Each square root is begun two turns early, so that it is ready when its turn comes."""
    boiling = False
    coming, later = arriving_at(points, new, first), arriving_at(points, new, first + LANES)
    for i in range(first, last, LANES):
        behind, ahead, floor, shortfall, both = coming
        coming, later = later, arriving_at(points, new, i + 2 * LANES)
        head, resistance = floor + scaled(0.5, both - shortfall), read(points[RESISTANCE], i)
        inflow, outflow = behind - head, head - ahead
        write(points[PLUS + new], i, head + outflow - reach_loss(outflow, resistance))
        write(points[MINUS + new], i, head - inflow + reach_loss(inflow, resistance))
        write(points[CAVITY + new], i, 0.5 * (both + shortfall))
        widen_envelope(points, i, shortfall)
        boiling |= any_below(both - shortfall, 2 * CAVITY_MARGIN)
    return boiling


@inlined
def arriving_at(points: Floats, new: int, i: int) -> tuple[Number, ...]:
    behind, ahead = read(points[PLUS + 1 - new], i - 1), read(points[MINUS + 1 - new], i + 1)
    floor, before = read(points[FLOOR], i), read(points[CAVITY + new], i)
    shortfall, both = cavity(scaled(0.5, behind + ahead), floor, read(points[GAS], i), before)
    return behind, ahead, floor, shortfall, both


@inlined
def widen_envelope(points: Floats, i: int, shortfall: Number) -> None:
    write(points[GREATEST_SHORTFALL], i, greater(shortfall, read(points[GREATEST_SHORTFALL], i)))
    write(points[LEAST_SHORTFALL], i, lesser(shortfall, read(points[LEAST_SHORTFALL], i)))


@compiled
def level_spikes(points: Floats, new: int, first: int, last: int) -> None:
    """Shares out any peak of a characteristic that is only one point wide, keeping its sum.

    The two interleaved grids collapse their cavities independently, and their differences add up to false peaks. What
    both agree on is two points wide, and is left as it is: so is every front. Only points that have held a cavity take
    part.
    """
    plus, minus = points[PLUS + new], points[MINUS + new]
    margins = margins_at(points, first)
    nothing = moved_plus = moved_minus = gain_plus = gain_minus = 0.0 * margins
    for i in range(first, last + LANES, LANES):
        next_margins = margins_at(points, i + LANES)
        margin = greater(margins, one_on(margins, next_margins))
        moving_plus = moving_minus = nothing
        if any_below(margin, CAVITY_MARGIN):
            moving_plus = where_below(margin, CAVITY_MARGIN, spike(plus, i))
            moving_minus = where_below(margin, CAVITY_MARGIN, spike(minus, i))
        # The points before are changed only now that these have been compared with them.
        write(plus, i - LANES, read(plus, i - LANES) + scaled(0.25, gain_plus))
        write(minus, i - LANES, read(minus, i - LANES) + scaled(0.25, gain_minus))
        gain_plus = moving_plus - one_back(moved_plus, moving_plus)
        gain_minus = moving_minus - one_back(moved_minus, moving_minus)
        margins, moved_plus, moved_minus = next_margins, moving_plus, moving_minus


@inlined
def margins_at(points: Floats, i: int) -> Number:
    """Below CAVITY_MARGIN just where the head has come that close to the floor."""
    return (1 / CAVITY_MARGIN) * read(points[GAS], i) - read(points[GREATEST_SHORTFALL], i)


@inlined
def spike(row: Floats, i: int) -> Number:
    """The rise to the next point, as far as the rise before or after it goes the other way."""
    here, after = read(row, i), read(row, i + 1)
    behind, ahead = read(row, i - 1) - here, after - read(row, i + 2)
    upward, downward = greater(greater(behind, ahead), 0.0), lesser(lesser(behind, ahead), 0.0)
    return greater(lesser(after - here, upward), downward)


@compiled
def nearest_to_vapour(points: Floats) -> int:
    found, least = 0, math.inf
    for i in range(points.shape[1]):
        margin = points[GAS, i] / CAVITY_MARGIN - points[GREATEST_SHORTFALL, i]
        if margin < least:
            found, least = i, margin
    return found


@compiled
def quasi_steady_friction(points: Floats, new: int, pipe: Record, resistances: Floats) -> None:
    """Follows a frictionless sweep. The resistance is tabulated against the root of the flow."""
    plus, minus = points[PLUS + new, pipe.first : pipe.last], points[MINUS + new, pipe.first : pipe.last]
    for i in range(len(plus)):
        wave = 0.5 * (plus[i] - minus[i])
        place = math.sqrt(abs(wave)) * pipe.knots_per_root
        place = place if place < FRICTION_KNOTS - 1.001 else FRICTION_KNOTS - 1.001
        knot = int(place)
        loss = reach_loss(wave, resistances[knot] + (resistances[knot + 1] - resistances[knot]) * (place - knot))
        plus[i] -= loss
        minus[i] += loss


@compiled
def unsteady_friction(points: Floats, new: int, pipe: Record, law: Floats, memory: Floats) -> None:
    """The convolution of past accelerations with a weighting function that is a sum of exponentials."""
    first, last = pipe.first, pipe.last
    plus, minus = points[PLUS + new, first:last], points[MINUS + new, first:last]
    waves, changes = memory[MEMORY_TERMS, first:last], memory[MEMORY_TERMS + 1, first:last]
    for i in range(len(plus)):
        wave = 0.5 * (plus[i] - minus[i])
        changes[i] = wave - waves[i]
        waves[i] = wave
    for term in range(MEMORY_TERMS):
        losses, decay, gain = memory[term, first:last], law[term], law[MEMORY_TERMS + term]
        for i in range(len(plus)):
            # The tiny constant keeps a dying term from becoming a denormal number, which is very slow.
            loss = decay * losses[i] + gain * changes[i] + 1e-200
            losses[i] = loss
            plus[i] -= loss
            minus[i] += loss
