"""What a finding says of the consultant's own cells."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from calcbook.audit.causes import Cause
from calcbook.audit.verdicts import Judged
from calcbook.core.results import Results
from calcbook.core.variables import Origin, Variable, ancestry
from calcbook.messages import Message, listed

_LONGEST_QUOTE = 400


def about_claim(claim: Judged) -> Iterator[Message]:
    """Their formula, and whatever may make the finding our fault and not theirs."""
    origin = claim.origin
    if origin is not None:
        if origin.formula_cell not in ("", origin.cell):
            yield Message("The cell {cell} repeats {other}.", cell=origin.cell, other=origin.formula_cell)
        if origin.formula:
            yield _quoted(origin)
        elif origin.is_typed:
            yield Message("The cell {cell} has a typed value, and no formula.", cell=origin.formula_cell)
        yield from filter(None, (origin.staleness, origin.unit_doubt))
    for variable in ancestry(*claim.variable.sources()):
        doubts = [each.unit_doubt for each in variable.origins.values() if each.unit_doubt]
        yield from doubts[:1]


def with_cell(cause: Cause) -> Cause:
    """A cause that blames an input says where the consultant has that input."""
    origins = _blamed(cause)
    if not origins:
        return cause
    where = Message("That input is from {cells}.", cells=listed([origin.cell for origin in origins]))
    if len(origins) == 1 and origins[0].formula:
        where = Message("{first} {second}", first=where, second=_quoted(origins[0]))
    return replace(cause, words=Message("{first} {second}", first=cause.words, second=where))


def inputs_of(results: Results) -> list[Variable]:
    """Those that are taken from their cells."""
    return [each for sheet in results.calculations.values() for each in sheet.variables() if each.origins]


def taken_over(wrong: list[Judged], inputs: list[Variable]) -> Iterator[Message]:
    """For each input that is one of these wrong figures, or that their sheet calculates from one."""
    cells = _cells_of(wrong)
    for variable in inputs if cells else ():
        tainted = (each for each in variable.origins.values() if not cells.isdisjoint((each.cell, *each.reads)))
        if origin := next(tainted, None):
            yield Message(
                "The input “{name}” of {tab} is taken from {cell}, which depends on this wrong figure. So the results "
                "and checks of {tab} contain the same mistake. Give the right value for that input, and run again.",
                name=Message(variable.description), tab=variable.tab, cell=origin.cell,
            )  # fmt: skip


def taken_on_trust(results: Results, claims: list[Judged]) -> Message | None:
    """A wrong formula there would pass unseen, since both calculations start from its result."""
    checked, cells = _cells_of(claims), []
    for variable in inputs_of(results):
        calculated = (each for each in variable.origins.values() if each.formula)
        cells += [each.formula_cell for each in calculated if each.formula_cell not in checked][:1]
    if not cells:
        return None
    return Message(
        "These inputs are results of the consultant's own formulas, and no claim checks them: {cells}.",
        cells=listed(list(dict.fromkeys(cells))),
    )


def _cells_of(claims: list[Judged]) -> set[str]:
    return {cell for each in claims if each.origin for cell in (each.origin.cell, each.origin.formula_cell) if cell}


def of_claim(claim: Judged) -> dict[str, Any]:
    """For the JSON file."""
    origin = claim.origin
    return {} if origin is None else {"cell": origin.cell, "formula": origin.formula or None}


def of_cause(cause: Cause) -> dict[str, Any]:
    cells = [origin.cell for origin in _blamed(cause)]
    return {"cell": ", ".join(cells)} if cells else {}


def _quoted(origin: Origin) -> Message:
    quote = origin.formula[:_LONGEST_QUOTE] + "…" * (len(origin.formula) > _LONGEST_QUOTE)
    return Message("The formula in {cell} is “{formula}”.", cell=origin.formula_cell, formula=quote)


def _blamed(cause: Cause) -> list[Origin]:
    origins = cause.variable.origins
    if cause.row is not None and cause.variable.table is not None:
        return [origins[cause.row]] if cause.row in origins else []
    return list({origin.cell: origin for origin in origins.values()}.values())
