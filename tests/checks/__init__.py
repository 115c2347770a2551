"""Designs on either side of each check's limit, and ways of making a design worse.

Each module here that is not a test lists `TURNS` and `WORSENINGS`. A design is the inputs of one sheet, as in a
specimen: bare numbers are SI, and `{"calculation": ...}` is a source sheet. Under `sheets` it may have others.
"""

import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from random import Random


@dataclass(frozen=True)
class Turn:
    """The value of one quantity at which a check turns, known from outside the code under test."""

    kind: str
    check: str
    design: Callable[[float], dict]
    """The design for a value of that quantity."""
    limit: float
    safe: str
    """The side of `limit` on which the check passes: "above" or "below"."""
    why: str
    """Where `limit` comes from: a formula, a worked case or another program."""
    step: float | None = None
    """How far from `limit` the two designs lie. If none, 1 % of it."""
    edited: tuple[str, str] | None = None
    """For a live residual, which no run fails: the table and column whose last cell is changed after the run."""
    is_doubt: bool = False
    """Beyond the limit the check is "not checked", and does not fail."""


@dataclass(frozen=True)
class Worsening:
    """A way of making a design worse, under which a failed check must stay failed."""

    kind: str
    how: str
    design: Callable[[Random, float], dict]
    """A random design at a severity from 0 to 1. The generator starts anew for each severity."""
    checks: tuple[str, ...]
    """Those in which the physics is monotonic. Each must be seen both to pass and to fail."""
    designs: int = 4
    """Half of them are always tried, and the others only until each check has passed and failed."""
    severities: int = 6


def gathered(name):
    modules = (module.name for module in pkgutil.iter_modules(__path__) if not module.name.startswith(("test_", "_")))
    return [each for module in modules for each in getattr(importlib.import_module(f"{__name__}.{module}"), name, ())]
