"""Which pipes creep, and the wave speed that goes with their set of creep figures.

The wall's compliance is J(t) = 1/E₀ + Σ J (1 − exp(−t/τ)). Both sets are recalled, and each was fitted to one rig.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from calcbook.catalogues.materials import of_material
from calcbook.core import Calculation, Expr, Rows, Sheet, Variable, maximum, quantity, select, sqrt, where
from calcbook.messages import listed
from calcbook.methods._walls import korteweg
from calcbook.methods.pipes.network.handover import SolvedNetwork
from calcbook.methods.supply.pipeline.route import lines_of
from calcbook.solvers.network.model import Network
from calcbook.solvers.transient import CreepElement


class CreepSet(NamedTuple):
    modulus: float  # E₀, in GPa
    elements: tuple[tuple[float, float], ...]  # τ in s, and J in 1/GPa


SETS = {
    "pe100": CreepSet(1.43, ((0.05, 0.1057), (0.5, 0.1054), (1.5, 0.09051), (5, 0.02617), (10, 0.07456))),
    "pvc": CreepSet(3.07, ((0.05, 0.0225),)),
}
"""After Covas et al. (2005), and Soares, Covas and Reis (2008)."""


@dataclass(frozen=True)
class Creep:
    rows: Rows
    """One for each sort of wall."""
    row_of: dict[str, int]
    laws: dict[str, tuple[CreepElement, ...]]
    """By pipe, as `row_of` is."""


class _Wall(NamedTuple):
    """A row of the table of pipes of a network or a pipeline."""

    source: Calculation
    row: int

    def of(self, key: str) -> Expr:
        return Rows.item(self.source.tables["pipes"][key], self.row)


def ask_creep(
    sheet: Sheet, source: Calculation, solved: SolvedNetwork, density: Variable
) -> tuple[SolvedNetwork, Creep | None]:
    """Gives the network with the wave speeds of the instant moduli."""
    choice = sheet.choice(
        "creep", "Creep of PE and PVC walls", ("off", "on"), default="off",
        help="on: the pipes of the materials pe100 and pvc creep, which damps the surge. The figures are written from "
        "memory of tests on two laboratory rigs, and are not validated.",
    )  # fmt: skip
    if sheet.read_text(choice) == "off":
        return solved, None
    walls = _plastic_walls(sheet, source, solved)
    if not walls:
        sheet.warn(None, "Creep is switched on, but no pipe has the material PE100 or PVC. So no wall creeps.")
        return solved, None
    sorts = list({(wall.source.tab, wall.row): wall for wall in walls.values()}.values())
    numbers = {(wall.source.tab, wall.row): row for row, wall in enumerate(sorts)}
    row_of = {pipe: numbers[wall.source.tab, wall.row] for pipe, wall in walls.items()}
    rows = _tabulate(sheet, sorts, density)
    speeds, factors = (sheet.read_column(rows[key]).tolist() for key in ("wave_speed", "wall_factor"))
    stiffness = [sheet.read(density) * speed**2 * psi / 1e9 for speed, psi in zip(speeds, factors, strict=True)]
    materials = sheet.read_texts(rows["material"])
    laws = {
        pipe: tuple(CreepElement(time, stiffness[row] * yielding) for time, yielding in SETS[materials[row]].elements)
        for pipe, row in row_of.items()
    }
    sheet.warn(
        None, "The creep of the plastic walls of {pipes} is not validated. Its figures are written from memory of "
        "tests on laboratory rigs at room temperature, and it mostly lowers the peaks. Check the design with creep "
        "off too.",
        pipes=listed([*walls]),
    )  # fmt: skip
    return _with_speeds(solved, {pipe: speeds[row] for pipe, row in row_of.items()}), Creep(rows, row_of, laws)


def _plastic_walls(sheet: Sheet, source: Calculation, solved: SolvedNetwork) -> dict[str, _Wall]:
    if source.kind.name == "pipeline":
        sources = {line.tab: line for line in lines_of(sheet, source, whole=True)}
        laid = {tab: sheet.read_column(line.tables["pipes"]["entry"]).tolist() for tab, line in sources.items()}
        used = {tab: sheet.read_column(line.tables["profile"]["entry"]) for tab, line in sources.items()}
        walls = {
            pipe: _Wall(sources[tab], laid[tab].index(used[tab][row])) for pipe, (tab, row) in solved.segments.items()
        }
    elif "material" in source.tables["pipes"].columns:
        sources = {source.tab: source}
        walls = {pipe.id: _Wall(source, row) for row, pipe in enumerate(solved.network.pipes)}
    else:
        return {}
    materials = {tab: sheet.read_texts(each.tables["pipes"]["material"]) for tab, each in sources.items()}
    return {pipe: wall for pipe, wall in walls.items() if materials[wall.source.tab][wall.row] in SETS}


def _tabulate(sheet: Sheet, walls: list[_Wall], density: Variable) -> Rows:
    """A modulus for surge without creep holds some creep already, which must not be counted twice."""
    rows = sheet.result_table("creeping_walls", "Walls that creep (not validated)", len(walls))

    def theirs(key: str) -> Expr:
        return rows.each([wall.of(key) for wall in walls])

    is_route = walls[0].source.kind.name == "pipeline"
    rows.named_by(rows.step("id", "", "Pipe", theirs("name" if is_route else "id")))
    material = rows.step("material", "", "Wall material", theirs("material"))
    bulk = rows.each([wall.source["bulk_modulus"] for wall in walls])
    bulk = rows.step("bulk_modulus", "K", "Bulk modulus of the water", bulk, "GPa")
    own = rows.step("elastic_modulus", "E", "Elastic modulus without creep", theirs("elastic_modulus"), "GPa")
    before = rows.step("elastic_speed", "a_e", "Wave speed without creep", theirs("wave_speed"), "m/s")
    of_set = select(material, {name: quantity(each.modulus, "GPa") for name, each in SETS.items()})
    of_set = rows.step("set_modulus", "E_set", "Modulus of the set of creep figures", of_set, "GPa")
    modulus = where(own > of_material(material, "surge_modulus"), maximum(own, of_set), of_set)
    modulus = rows.step("instant_modulus", "E_0", "Instant modulus", modulus, "GPa")

    has_walls = [float(not math.isnan(sheet.read(wall.of("wall_factor")))) for wall in walls]
    has_wall = rows.solved("has_wall", "", "Wall thickness", has_walls, hidden=True).equals(1)
    implied = maximum(modulus * (1 / (density * before**2) - 1 / bulk), 0)
    psi = rows.step("wall_factor", "ψ", "Wall factor", where(has_wall, theirs("wall_factor"), implied))
    typed = [not is_route and wall.row not in wall.source.tables["pipes"]["wave_speed"].defaulted for wall in walls]
    least = rows.each(
        [wall.of("wave_speed") if kept else quantity(0, "m/s") for wall, kept in zip(walls, typed, strict=True)]
    )
    speed = korteweg(sqrt(bulk / density), psi * bulk / modulus)
    rows.step(
        "wave_speed", "a_0", "Wave speed of a front", maximum(speed, least) if any(typed) else speed, "m/s",
        method="Korteweg",
    )  # fmt: skip
    rows.warn(
        ~has_wall, "{rows} has no wall thickness, so its wave speed is taken as the speed of a steep front. A slower "
        "speed would count the creep twice. Give the wall thickness.",
    )  # fmt: skip
    rows.note(
        "The modulus of {rows} is raised to the modulus of its set of creep figures. A lower modulus would count the "
        "creep twice.",
        when=own < 0.95 * of_set, main=True,
    )  # fmt: skip
    return rows


def _with_speeds(solved: SolvedNetwork, speeds: dict[str, float]) -> SolvedNetwork:
    def changed(network: Network) -> Network:
        pipes = (replace(pipe, wave_speed=speeds.get(pipe.id, pipe.wave_speed)) for pipe in network.pipes)
        return replace(network, pipes=tuple(pipes))

    return replace(
        solved,
        network=changed(solved.network),
        at_highest=solved.at_highest and changed(solved.at_highest),
        with_taps_shut=solved.with_taps_shut and changed(solved.with_taps_shut),
    )
