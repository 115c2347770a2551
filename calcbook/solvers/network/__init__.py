"""Steady and extended-period flow in pipe networks, solved by EPANET."""

from calcbook.solvers.network._toolkit import solver_version
from calcbook.solvers.network.inp import read_inp
from calcbook.solvers.network.steady import solve

__all__ = ["read_inp", "solve", "solver_version"]
