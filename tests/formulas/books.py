"""Sheets whose cells the tests of formulas name."""

import math

from tests.reading.books import Typed, pipe

AREA = math.pi * 0.2191**2 / 4
SPEED = 0.081 / AREA


def formula(text, stored=777):
    return Typed(stored, formula=text)


def main(**changes):
    """B3 is the length in m, B4 the diameter in mm, B5 the flow in l/s, and B7 the velocity, a result."""
    return pipe(velocity=[None, "m/s"], **changes)


def surge(**changes):
    """B3 is the static head."""
    inputs = {"static_head": [90, "m"], "length": [800, "m"], "wave_speed": [1000, "m/s"], "velocity": [1, "m/s"]}
    rows = inputs | {"closure_time": [9, "s"]} | changes
    return [["calculation", "water-hammer"], ["key", "value", "unit"], *([key, *cells] for key, cells in rows.items())]


def own(*rows):
    """The values are in column D, from row 3 on."""
    return [["calculation", "own-formulas"], ["key", "description", "symbol", "value", "unit"], *rows]
