"""Mass oscillation of surge tanks: the water of each tunnel moves as one rigid column.

    system = System({"lake": 0, "river": -150}, (Tunnel("T", "lake", "S", 4000, 10, 0.01),), (Tank("S", ((0, 50),)),),
                    Plant("S", "river", flows=((0, 30), (0, 0))))
    swing = integrate(system)
    swing.tanks["S"].level.max()

Importing this package does not load scipy; the first integration does.
"""

from calcbook.solvers.oscillation.equations import growth_rate, natural_periods
from calcbook.solvers.oscillation.extremes import Envelope, envelope, run_on
from calcbook.solvers.oscillation.integration import integrate, unstepped, worst_second_manoeuvre
from calcbook.solvers.oscillation.model import (
    OscillationError,
    OuterChamber,
    Plant,
    Swing,
    System,
    Tank,
    TankHistory,
    Tunnel,
)

__all__ = [
    "Envelope",
    "OscillationError",
    "OuterChamber",
    "Plant",
    "Swing",
    "System",
    "Tank",
    "TankHistory",
    "Tunnel",
    "envelope",
    "growth_rate",
    "integrate",
    "natural_periods",
    "run_on",
    "unstepped",
    "worst_second_manoeuvre",
]
