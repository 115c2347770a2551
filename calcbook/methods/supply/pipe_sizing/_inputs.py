"""What is asked for a sizing: its rules, the pipes that stay, the sites of tanks and the load cases."""

from __future__ import annotations

import math
from dataclasses import dataclass

from calcbook.core import Sheet, Variable, given, where
from calcbook.core.expressions import quantity
from calcbook.methods._records import Record, records
from calcbook.methods.supply.pipe_sizing._offers import Offer, ask_offers

KIND = "pipe-sizing"


@dataclass(frozen=True)
class Brief:
    """All that was typed, in SI. A rule that is None is left to the sheet that is sized."""

    offers: list[Offer]
    least_pressure: float | None
    at_every_node: bool
    fastest: float | None
    least_bore: float | None
    steepest: float
    split: bool
    pipe_length: float
    inlet_pressure: float
    existing: list[Record]
    sites: list[Record]
    cases: list[Record]
    surge: float = 0.0
    constants: tuple[float, float] | None = None
    """Of Hazen and Williams: the constant and the exponent of the bore."""
    seed: int = 1
    steps: int | None = None


def ask(sheet: Sheet, *, is_network: bool) -> Brief:
    sheet.section("Design rules")
    about = "The rules of the sheet that is sized also apply, if they are typed there."
    least = sheet.input("min_pressure", "h_min", "Minimum pressure head", "m", optional=True, at_least=0, help=about)
    place = sheet.choice(
        "pressure_at", "Where that pressure is needed", ("every-node", "consumers"), default="every-node",
        help="every-node: at summits too, but not before a pump, nor beside a free surface of a pipeline.",
    )  # fmt: skip
    fastest = sheet.input("max_velocity", "v_max", "Maximum velocity", "m/s", optional=True, above=0, help=about)
    bore = sheet.input("min_bore", "D_min", "Minimum bore", "mm", optional=True, at_least=0, help=about)
    steepest = sheet.input(
        "max_gradient", "J_max", "Maximum friction gradient", "m/km", optional=True, above=0, help="Only for a tree."
    )
    sizes = sheet.choice(
        "sizes_in_link", "Sizes in one link", ("two", "one"), default="two",
        help="Only for a tree. two: the wider pipe upstream, and a narrower one after it.",
    )  # fmt: skip
    length = sheet.input(
        "pipe_length", "l_p", "Length of one pipe", "m", default=6, at_least=0, usual=(0, 200),
        help="The size changes after a whole number of pipes. With 0, the size can change anywhere.",
    )  # fmt: skip
    further = _of_a_network(sheet) if is_network else ()
    offers = ask_offers(sheet)
    existing, (sites, inlet), cases = _existing(sheet), _sites(sheet, least), _cases(sheet)

    def number(value: Variable) -> float | None:
        return None if math.isnan(found := sheet.read(value)) else found

    extras = {}
    if further:
        surge, constant, exponent, seed, steps = map(number, further)
        constants = (constant or 10.667, exponent or 4.871) if constant or exponent else None
        extras = {"surge": surge, "constants": constants, "seed": int(seed or 0), "steps": steps and int(steps)}
    return Brief(
        offers, number(least), sheet.read_text(place) == "every-node", number(fastest), number(bore),
        number(steepest) or math.inf, sheet.read_text(sizes) == "two", sheet.read(length), sheet.read(inlet),
        existing, sites, cases,
        **extras,  # type: ignore[arg-type]
    )  # fmt: skip


def _of_a_network(sheet: Sheet) -> tuple[Variable, ...]:
    own = "Only for a network: a pipeline has its own value."
    constants = "Only for a network, in place of EPANET's 10.667 and 4.871. Each size then needs its coefficient."
    loops = "Only for a network with loops."
    return (
        sheet.input(
            "surge_allowance", "Δp_s", "Surge to be held within the rating", "bar", default=0, at_least=0, help=own
        ),
        sheet.input(
            "hazen_williams_constant", "ω", "Constant of Hazen–Williams", optional=True, at_least=8, at_most=13,
            usual=(10.4, 11), help=constants,
        ),
        sheet.input(
            "hazen_williams_bore_exponent", "n_D", "Its exponent of the bore", optional=True, at_least=4.7,
            at_most=5.1, usual=(4.86, 4.88),
        ),
        sheet.input("seed", "s", "Seed of the search", default=1, at_least=0, whole=True, help=loops),
        sheet.input(
            "search_steps", "n_s", "Steps of the search", optional=True, at_least=1, at_most=1e8, whole=True,
            help="If empty, 10 000 for each pipe, and fewer in a large network.",
        ),
    )  # fmt: skip


def _existing(sheet: Sheet) -> list[Record]:
    rows = sheet.table("existing", "Pipes that already exist", least_rows=0)
    rows.text(
        "id", "Pipe", help="In a network, the id of the pipe. In a pipeline, the point at which the pipe is named."
    )
    rows.text("line", "Branch", optional=True, help="The tab name of the branch, if it is not the line that is sized.")
    rows.choice("parallel", "A new pipe may be laid beside it", ("no", "yes"), default="no")
    return records(sheet, rows)


def _sites(sheet: Sheet, least: Variable) -> tuple[list[Record], Variable]:
    sheet.section("Break-pressure tanks")
    price = sheet.input("tank_price", "c_t", "A break-pressure tank", optional=True, at_least=0, printed_as="money")
    inlet = sheet.input(
        "tank_inlet_pressure", "h_t", "Head to be left at the inlet of a new tank", "m", at_least=0,
        default=where(given(least), least, quantity(5, "m")),
    )  # fmt: skip
    rows = sheet.table("tank_sites", "Sites where a break-pressure tank may be built", least_rows=0)
    rows.text("id", "Point", help="The id of a point of the pipeline, or of a junction of the network.")
    rows.text("line", "Branch", optional=True, help="The tab name of the branch, if it is not the line that is sized.")
    rows.input("water_level", "H_t", "Water level", "m", optional=True, help="If empty, the level of the ground.")
    rows.input("price", "c", "Price", default=price, at_least=0, printed_as="money")
    return records(sheet, rows), inlet


def _cases(sheet: Sheet) -> list[Record]:
    sheet.section("Load cases")
    rows = sheet.table("load_cases", "Load cases besides the network as typed", least_rows=0)
    rows.ids(description="Load case")
    rows.input("demand_factor", "k", "Factor on every demand", default=1, above=0)
    node = rows.text("node", "Node of the fire", optional=True)
    flow = rows.input("fire_flow", "Q_f", "Fire flow", "l/s", optional=True, above=0)
    about = "In this load case, this value replaces every other minimum pressure."
    rows.input("min_pressure", "h_min,c", "Minimum pressure head", "m", optional=True, at_least=0, help=about)
    rows.input("max_velocity", "v_max,c", "Maximum velocity", "m/s", optional=True, above=0, help=about)
    for needed, other in ((node, flow), (flow, node)):
        rows.require(given(needed) | ~given(other), needed, "A fire needs both its node and its flow.", "Fill it in.")
    return records(sheet, rows)
