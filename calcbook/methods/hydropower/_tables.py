"""The published tables of the hydropower kinds."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from calcbook.core import Table
from calcbook.core.catalogue import load_catalogue

_FOLDER = Path(__file__).parent


@cache
def turbine_types() -> Table:
    columns = {
        "type": ("", "Type of turbine"),
        "least_speed": ("N_low", "Minimum specific speed"),
        "most_speed": ("N_high", "Maximum specific speed"),
        "least_efficiency": ("η_low", "Lower value of the best efficiency"),
        "most_efficiency": ("η_high", "Upper value of the best efficiency"),
        "speed_factor": ("c_N", "Factor of the usual specific speed"),
        "speed_exponent": ("e_N", "Its exponent of the head"),
        "greatest_head": ("H_lim", "Maximum head"),
        "small_plant_from": ("H_low", "Minimum usual head of a small unit"),
        "small_plant_to": ("H_high", "Maximum usual head of a small unit"),
        "least_head": ("H_min", "Minimum head"),
    }
    origin = (
        "Specific speeds and efficiencies of large units, as collected by E.-M. Bartzokis (2012). The heads, and the "
        "usual specific speeds of all types but Francis, have not been checked against the original sources."
    )
    return load_catalogue(_FOLDER / "turbine-types.csv", "Types of turbine", origin, columns)


@cache
def hadley_factors() -> Table:
    columns = {"specific_speed": ("N_s", "Specific speed"), "factor": ("K_H", "Hadley's factor")}
    origin = "Hadley (1970), as given by E.-M. Bartzokis (2012)."
    return load_catalogue(_FOLDER / "hadley-factors.csv", "Hadley's speed factor", origin, columns)


@cache
def large_swing_limits() -> Table:
    columns = {
        "vogt_number": ("ε", "Vogt's number"),
        "log_number": ("lg ε", "Its logarithm"),
        "loss_ratio": ("β_lim", "Maximum loss over gross head"),
    }
    origin = "Frank, as given by F. Maho (2021)."
    return load_catalogue(_FOLDER / "large-swing-limits.csv", "Frank's limits for large swings", origin, columns)
