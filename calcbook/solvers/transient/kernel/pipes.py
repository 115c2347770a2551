"""The interior of the pipes, all in one flat array.

A point holds the two characteristics that leave it, C± = H ± (W − loss) with W = B Q. The sweeps run over the
pipe ends too, so that they have no branches and vectorise; the nodes overwrite what they leave there.
"""

from __future__ import annotations

import math

from calcbook.solvers.transient.kernel.compiling import compiled, greater, lesser
from calcbook.solvers.transient.records import (
    CAVITY,
    CAVITY_MARGIN,
    FLOOR,
    FRICTION_KNOTS,
    GAS,
    HIGHEST,
    LARGEST_CAVITY,
    LOWEST,
    MEMORY_TERMS,
    MINUS,
    PLUS,
    RESISTANCE,
    SPARE,
    Record,
)
from calcbook.solvers.transient.schedules import Floats


@compiled
def reach_loss(wave: float, resistance: float) -> float:
    """Friction may stop the flow within a step but never reverse it, which keeps the scheme stable."""
    share = resistance * abs(wave)
    return wave * (share if share < 1.0 else 1.0)


@compiled
def cavity(liquid_head: float, floor: float, gas: float, before: float) -> tuple[float, float]:
    """Head above the vapour level, and size, of a discrete gas cavity; with no gas it is a vapour cavity.

    Their product is `gas`. The size is counted as the head that would drive the volume out in two steps, for
    the grid is two interleaved ones and `before` is two steps old.
    """
    shortfall = before + floor - liquid_head
    root = math.sqrt(shortfall * shortfall + 4.0 * gas)
    return 0.5 * (root - shortfall), 0.5 * (root + shortfall)


@compiled
def sweep(points: Floats, new: int, first: int, last: int) -> bool:
    """Advances full pipes, and says whether any point is below vapour pressure."""
    from_behind, from_ahead = points[PLUS + 1 - new, first:], points[MINUS + 1 - new, first + 2 :]
    plus, minus = points[PLUS + new, first + 1 :], points[MINUS + new, first + 1 :]
    resistance, floor = points[RESISTANCE, first + 1 :], points[FLOOR, first + 1 :]
    highest, lowest = points[HIGHEST, first + 1 :], points[LOWEST, first + 1 :]
    boiling = 0
    for i in range(last - first - 2):
        behind, ahead = from_behind[i], from_ahead[i]
        head = 0.5 * (behind + ahead)
        loss = reach_loss(0.5 * (behind - ahead), resistance[i])
        plus[i] = behind - loss
        minus[i] = ahead + loss
        highest[i] = greater(head, highest[i])
        lowest[i] = lesser(head, lowest[i])
        boiling += head < floor[i]
    return boiling > 0


@compiled
def sweep_with_cavities(points: Floats, new: int, first: int, last: int) -> bool:
    from_behind, from_ahead = points[PLUS + 1 - new, first:], points[MINUS + 1 - new, first + 2 :]
    plus, minus = points[PLUS + new, first + 1 :], points[MINUS + new, first + 1 :]
    resistance, floor, gas = points[RESISTANCE, first + 1 :], points[FLOOR, first + 1 :], points[GAS, first + 1 :]
    highest, lowest = points[HIGHEST, first + 1 :], points[LOWEST, first + 1 :]
    sizes, largest = points[CAVITY + new, first + 1 :], points[LARGEST_CAVITY, first + 1 :]
    boiling = 0
    for i in range(last - first - 2):
        behind, ahead, level, friction = from_behind[i], from_ahead[i], floor[i], resistance[i]
        margin, size = cavity(0.5 * (behind + ahead), level, gas[i], sizes[i])
        head = level + margin
        inflow, outflow = behind - head, head - ahead
        plus[i] = head + outflow - reach_loss(outflow, friction)
        minus[i] = head - inflow + reach_loss(inflow, friction)
        sizes[i] = size
        highest[i] = greater(head, highest[i])
        lowest[i] = lesser(head, lowest[i])
        largest[i] = greater(size, largest[i])
        boiling += margin < CAVITY_MARGIN
    return boiling > 0


@compiled
def level_spikes(points: Floats, row: int, first: int, last: int) -> None:
    """Shares out any peak of a characteristic that is only one point wide, keeping its sum.

    The two interleaved grids collapse their cavities independently, and their differences add up to false peaks. What
    both agree on is two points wide, and is left as it is: so is every front. Only points with gas that have held a
    cavity take part.
    """
    before, here = points[row, first:], points[row, first + 1 :]
    after, beyond = points[row, first + 2 :], points[row, first + 3 :]
    gas_here, gas_after, moved = points[GAS, first + 1 :], points[GAS, first + 2 :], points[SPARE, first + 1 :]
    lowest, floor = points[LOWEST, first + 1 :], points[FLOOR, first + 1 :]
    lowest_after, floor_after = points[LOWEST, first + 2 :], points[FLOOR, first + 2 :]
    for i in range(last - first - 3):
        have_boiled = greater(lowest[i] - floor[i], lowest_after[i] - floor_after[i]) < CAVITY_MARGIN
        take_part = have_boiled & (lesser(gas_here[i], gas_after[i]) > 0.0)
        rise = after[i] - here[i]
        behind, ahead = before[i] - here[i], after[i] - beyond[i]
        upward = lesser(rise, greater(greater(behind, ahead), 0.0))
        downward = greater(rise, lesser(lesser(behind, ahead), 0.0))
        moved[i] = 0.25 * (upward if rise > 0.0 else downward) * take_part
    received = points[SPARE, first:]
    for i in range(last - first - 2):
        here[i] += moved[i] - received[i]


@compiled
def nearest_to_vapour(points: Floats) -> int:
    found = 0
    for i in range(points.shape[1]):
        if points[LOWEST, i] - points[FLOOR, i] < points[LOWEST, found] - points[FLOOR, found]:
            found = i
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
