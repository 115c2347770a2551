"""What the first page says is to be built. It must never offer two sets of pipes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from calcbook.core import Calculation, Check, Sheet
from calcbook.core.body import Adopted
from calcbook.core.charts import pipe_name
from calcbook.core.entries import option_in
from calcbook.core.errors import Unreadable
from calcbook.core.figures import Figure
from calcbook.core.phrases import Listing
from calcbook.core.project import Entry
from calcbook.core.remarks import Remark
from calcbook.core.units import unit_named
from calcbook.core.variables import Rules, Variable
from calcbook.messages import Message
from calcbook.methods.supply.pipe_sizing._inputs import KIND
from calcbook.methods.supply.pipe_sizing._outcome import Design, Outcome
from calcbook.methods.supply.pipeline.route import RouteLine, tabs_of_route

_MOST_SIZES = 8


def rivals(sheet: Sheet, tabs: Sequence[str]) -> dict[str, bool]:
    """The other sizings of any of these sheets, and whether each is to be adopted."""
    found = {}
    for typed in sheet.project.sheets:
        if typed.kind == KIND and typed.tab != sheet.calculation.tab and "network" in typed.rows:
            named = sheet.project.sheet(str(typed.rows["network"].entry.value))
            if named and not set(tabs).isdisjoint(tabs_of_route(sheet, named.tab)):
                found[typed.tab] = "adopt" in typed.rows and _is_yes(sheet["adopt"], typed.rows["adopt"].entry)
    return found


def _is_yes(choice: Variable, entry: Entry) -> bool:
    try:
        return option_in(str(entry.value), choice, choice.rules or Rules()) == "yes"
    except Unreadable:
        return False


def _layout(source: Calculation) -> list[object]:
    if isinstance(source.model, RouteLine):
        return [(round(p.chainage, 2), p.pipe.lower(), p.tank_level) for p in source.model.points]
    network = source.model.network
    return [
        len(network.valves),
        *((p.id, round(p.diameter, 6), round(p.length, 2), round(p.rating or 0, 2)) for p in network.pipes),
    ]


def is_laid(outcome: Outcome, sources: Sequence[Calculation]) -> bool:
    """Whether the sheets that are sized have the design already."""
    chosen = [each for case, each in outcome.proof.sheets if not case] if outcome.proof else []
    return [*map(_layout, chosen)] == [*map(_layout, sources)]


def adopt(sheet: Sheet, outcome: Outcome, sources: Sequence[Calculation], governing: Sequence[Check]) -> None:
    tab, others = sources[0].tab, rivals(sheet, [each.tab for each in sources])
    if outcome.design is None:
        sheet.adopt("Pipes chosen by cost", "No design was found for “{tab}”", tab=tab, governing=governing)
        if not any(others.values()):
            _call_trial(sheet, sources)
        return
    said: dict[str, Any] = {"tab": tab, "cost": sheet["cost"], "standing": sheet["standing"], "governing": governing}
    if is_laid(outcome, sources):
        sheet.adopt(
            "Pipes chosen by cost",
            "The pipes of “{tab}”, which are to be built. At {cost}, they are {standing}",
            **said,
        )
        return
    if adopter := next((other for other, adopts in others.items() if adopts), None):
        text = Message("Only for comparison, at {cost}. The pipes of “{other}” are to be built")
        sheet.adopt("Pipes chosen by cost", text.text, cost=sheet["cost"], other=adopter, governing=governing)
        return
    text = Message("To be built in place of the trial sizes of “{tab}”: {pipes}. At {cost}, they are {standing}")
    if others:
        text = Message(
            "One of several choices for “{tab}”, none of which is adopted: {pipes}. At {cost}, they are {standing}"
        )
    sheet.adopt("Pipes chosen by cost", text.text, pipes=_to_buy(outcome.design), **said)
    sheet.warn(
        None, "The design is not yet adopted. “{tab}”, its drawings and every sheet that depends on it still have the "
        "trial sizes. Choose yes under “Adopt the design”, and run again.", tab=tab,
    )  # fmt: skip
    _call_trial(sheet, sources)


def _call_trial(sheet: Sheet, sources: Sequence[Calculation]) -> None:
    trial = Message("Trial sizes, which are not to be built. See “{tab}”", tab=sheet.calculation.tab)
    for source in sources:
        kept = [
            each for each in source.adopted if each.item not in ("Pipes", "Pressure control", "Break-pressure tanks")
        ]
        source.adopted[:] = [*kept, Adopted("Pipes", Remark("note", trial.text, trial.values), ())]


def _to_buy(design: Design) -> Listing:
    lengths: Counter[tuple[float, str]] = Counter()
    for piece in design.pieces:
        if piece.sort != "existing":
            lengths[piece.bore, piece.name] += piece.length  # type: ignore[assignment]
    metre, millimetre = unit_named("m"), unit_named("mm")
    said = [
        Message("{length} of {pipe}", length=Figure(length, metre, 0), pipe=pipe_name(name))
        if name
        else Message(
            "{length} with a bore of {bore}", length=Figure(length, metre, 0), bore=Figure(bore, millimetre, exact=True)
        )
        for (bore, name), length in sorted(lengths.items(), reverse=True)
    ]
    if len(said) > _MOST_SIZES:
        said = [Message("the pipes in the table “Pipes chosen”")]
    said += [Message("a break-pressure tank at {point}", point=tank.name) for tank in design.tanks]
    return Listing(said or [Message("no new pipe")], ", ")
