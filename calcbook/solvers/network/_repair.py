"""Solving one instant again from other starts, until the audit finds no fault."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import combinations, islice, product

from calcbook.solvers.network._audit import Reading
from calcbook.solvers.network._session import Session
from calcbook.solvers.network._toolkit import LinkValue, Option, State
from calcbook.solvers.network.model import Fault, NetworkError, Pump

_SUSPECTS = 5  # the valves and pumps nearest to the fault
_MOST_HELD = 3
_WORK, _LEAST_TRIES = 40_000, 12  # tries times links
_PUSHES, _PUSHING_SPEED = 4, 6.0
_BY_PRESSURE = (1, 0.0, 1.0, 0.5)  # demands fall from full to none over the last foot of pressure
_STARTS: tuple[dict[Option, float], ...] = (
    {Option.TRIALS: 200, Option.CHECK_UNTIL: 0},
    {Option.TRIALS: 200, Option.DAMPING: 0.01},
)


def lacks_supply(epanet: Session, now: Reading, faults: list[Fault]) -> bool:
    """Every link is in its right state, and still a demand cannot be met. No other start can help."""
    return all(fault.sort in ("continuity", "overrun") for fault in faults) and bool(epanet.audit.starved(now).any())


def repaired(epanet: Session, first: Reading, faults: list[Fault]) -> Reading | None:
    """A reading that passes the audit or only lacks supply, if one can be found."""
    suspects = _suspects(epanet, first, faults)
    short = None
    tries = max(_LEAST_TRIES, int(_WORK / len(epanet.audit.links)))
    for now in islice(_readings(epanet, first, suspects), tries):
        found = epanet.audit.faults(now)
        if not found:
            return now
        if lacks_supply(epanet, now, found):
            short = now
    return short


def rationed(epanet: Session) -> Reading | None:
    """Where fixed demands cannot be met: the state in which a junction draws only while it has any pressure."""
    model = epanet.toolkit("getdemandmodel")
    epanet.toolkit("setdemandmodel", *_BY_PRESSURE)
    now: Reading | None = epanet.attempt()
    if now is not None and (faults := epanet.audit.faults(now)):
        now = repaired(epanet, now, faults)
    epanet.toolkit("setdemandmodel", *model)
    return None if now is None or epanet.audit.faults(now) else now


def _readings(epanet: Session, first: Reading, suspects: list[int]) -> Iterator[Reading]:
    yield epanet.attempt()
    for options in _STARTS:
        for held in _choices(epanet, suspects):
            with _holding(epanet, first, held), epanet.options(options):
                _prime_pumps(epanet, first, held)
                now = epanet.attempt()
            for place, is_open in held.items():
                now.settings[place] = first.settings[place]
                if not is_open and isinstance(epanet.audit.links[place], Pump):
                    now.states[place] = State.SHUT_BY_TANK
            yield now
            if held:
                yield epanet.attempt()  # the valves are free again, and start from that state


def _suspects(epanet: Session, now: Reading, faults: list[Fault]) -> list[int]:
    audit, network = epanet.audit, epanet.audit.network
    starts = [
        fault.element if fault.sort in ("continuity", "surplus") else network.links[fault.element].end
        for fault in faults
        if fault.element
    ]
    nearness = {node: rank for rank, node in enumerate(audit.ways.reached(starts or network.fixed_heads))}
    places = [place for place in now.settings if audit.regulates(now, place) or _is_power_pump(epanet, now, place)]
    return sorted(places, key=lambda place: nearness.get(audit.links[place].end, len(nearness)))[:_SUSPECTS]


def _choices(epanet: Session, suspects: list[int]) -> Iterator[dict[int, bool]]:
    """Which of them to hold open (True) or shut, the fewest first."""
    for count in range(_MOST_HELD + 1):
        for places in combinations(suspects, count):
            ways = [(False,) if isinstance(epanet.audit.links[place], Pump) else (True, False) for place in places]
            yield from (dict(zip(places, states, strict=True)) for states in product(*ways))


def _is_power_pump(epanet: Session, now: Reading, place: int) -> bool:
    link = epanet.audit.links[place]
    return (
        isinstance(link, Pump) and link.curve is None and now.settings[place] > 0 and now.states[place] != State.CLOSED
    )


def _prime_pumps(epanet: Session, now: Reading, held: Mapping[int, bool]) -> None:
    """EPANET never reopens a pump of constant power whose flow has neared zero. Switching it on gives it a flow.

    A few trials at a great speed first push open whatever has shut in its way.
    """
    pumps = [place for place in now.settings if place not in held and _is_power_pump(epanet, now, place)]

    def switch_on(factor: float) -> None:
        for place in pumps:
            epanet.set_link(place, LinkValue.STATUS, 0)
            epanet.set_link(place, LinkValue.SETTING, factor * now.settings[place])

    with _left_alone(epanet, pumps), epanet.options({Option.TRIALS: 1, Option.CHECK_EVERY: 1, Option.CHECK_UNTIL: 1}):
        for _ in range(_PUSHES if pumps else 0):
            switch_on(_PUSHING_SPEED)
            with suppress(NetworkError):
                epanet.toolkit("runH")
    switch_on(1.0)


@contextmanager
def _holding(epanet: Session, now: Reading, held: Mapping[int, bool]) -> Iterator[None]:
    """Hold links open or shut, and then give back their settings."""
    with _left_alone(epanet, list(held)):
        for place, is_open in held.items():
            epanet.set_link(place, LinkValue.STATUS, int(is_open))
        yield
        for place in held:
            unit = epanet.deck.setting_unit(epanet.audit.links[place])
            epanet.set_link(place, LinkValue.SETTING, now.settings[place] / unit)


@contextmanager
def _left_alone(epanet: Session, places: list[int]) -> Iterator[None]:
    """Put links out of reach of their controls and patterns, which act at every run."""
    links = epanet.audit.links
    enabled = [control for control in epanet.audit.network.controls if control.enabled]
    names = {links[place].id for place in places}
    controls = [index for index, control in enumerate(enabled, 1) if control.action.link in names]
    patterns = {place: epanet.link(place, LinkValue.PATTERN) for place in places if isinstance(links[place], Pump)}
    for index in controls:
        epanet.toolkit("setcontrolenabled", index, 0)
    for place in patterns:
        epanet.set_link(place, LinkValue.PATTERN, 0)
    yield
    for place, pattern in patterns.items():
        epanet.set_link(place, LinkValue.PATTERN, pattern)
    for index in controls:
        epanet.toolkit("setcontrolenabled", index, 1)
