"""What a sizing finds, as plain data, and the words for a design that does not exist."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from calcbook.core import Calculation, Sheet
from calcbook.core.figures import Figure
from calcbook.core.project import Project
from calcbook.core.run import Run
from calcbook.core.units import unit_named
from calcbook.messages import Message
from calcbook.solvers.sizing.tree import NoDesign

FIRST_MARGIN = 2e-4  # m of head, for rounding


@dataclass(frozen=True)
class Piece:
    id: str
    start: str
    end: str
    name: str
    bore: float
    length: float
    price: float
    sort: Literal["new", "existing", "parallel"] = "new"
    has_class: bool = True
    velocity_ratio: float = 1.0
    """In a pair of pipes on a pipeline: to the velocity in the pipe that stands for both."""


@dataclass(frozen=True)
class Tank:
    name: str
    level: float
    price: float


@dataclass(frozen=True)
class Served:
    """A node in one load case."""

    name: str
    case: str
    distance: float
    pressure: float
    required: float


@dataclass(frozen=True)
class Design:
    project: Project
    """With the design typed on the sheets that are sized."""
    pieces: Sequence[Piece]
    tanks: Sequence[Tank] = ()
    optimum: float | None = None
    """The least cost, before lengths are rounded, if that is proven."""
    steps: int | None = None
    """Of the search, if there was one."""


@dataclass(frozen=True)
class Proof:
    """The design as its own sheets calculate it."""

    sheets: Sequence[tuple[str, Calculation]]
    """Each with its load case, which is empty for the sheet as typed."""
    nodes: Sequence[Served]
    velocities: Sequence[tuple[float, float | None]]
    """Of each piece in the case that governs it, with the limit there."""


@dataclass(frozen=True)
class Outcome:
    design: Design | None = None
    proof: Proof | None = None
    failure: Message | None = None
    warnings: Sequence[Message] = field(default_factory=list)


def calculated(sheet: Sheet, project: Project, tabs: Sequence[str]) -> list[Calculation]:
    """Raises `InputError`. The sizing's own sheet is left out, so that a link to it cannot start it again."""
    others = [each for each in project.sheets if each.tab != sheet.calculation.tab]
    run = Run(replace(project, sheets=others, problems=[]), executor=sheet.executor, trusted=True)
    return [run.results(only=tab).calculations[tab] for tab in tabs]


def metres(value: float) -> Figure:
    return Figure(value, unit_named("m"))


def in_case(message: Message, case: str) -> Message:
    return Message("In the load case “{case}”: {text}", case=case, text=message) if case else message


def lacking(node: str, head: float) -> Message:
    return Message(
        "Node {node} lacks {head} of head with the best pipes on offer. Offer wider pipes, raise the source, or "
        "lower the pressure that is needed.", node=node, head=metres(head),
    )  # fmt: skip


def why_none(failure: NoDesign, node: str, link: str) -> Message:
    if failure.cause == "head":
        return lacking(node, failure.amount)
    if failure.cause == "class":
        return Message(
            "No class on offer is strong enough for the link {link}, which has {head} of static head and surge. Offer "
            "a stronger pipe, or a site for a break-pressure tank above it.", link=link, head=metres(failure.amount),
        )  # fmt: skip
    if failure.cause == "size":
        return Message(
            "No size on offer keeps the link {link} within the limits of velocity, gradient and bore.", link=link
        )
    return Message("The solver stopped before it found a design. Allow two sizes in a link, or offer fewer pipes.")
