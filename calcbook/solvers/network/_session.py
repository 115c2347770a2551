"""EPANET's hydraulic solver at work on a network, read in SI and in the order of the network's own elements."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from calcbook.solvers.network._audit import Audit, Reading
from calcbook.solvers.network._deck import Deck
from calcbook.solvers.network._toolkit import FOOT, GPM, LinkValue, NodeValue, Option, State, Toolkit, opened
from calcbook.solvers.network.model import Network, NetworkError

UNBALANCED = 1  # EPANET's code for a solution that does not converge
_SINGULAR = 110  # and for equations that it cannot solve
_PRESENT_TIME = 11
_NOISE = 1e-6  # m³/s, over all links


class Session:
    def __init__(self, toolkit: Toolkit, deck: Deck) -> None:
        self.toolkit = toolkit
        self.deck = deck
        self._nodes = np.array([toolkit("getnodeindex", name) - 1 for name in deck.nodes.values()], dtype=int)
        self._links = np.array([toolkit("getlinkindex", name) - 1 for name in deck.links.values()], dtype=int)
        self.audit = Audit(deck.network)
        self.time = 0.0
        self._spurs = [(self.audit.link_places[valve], toolkit("getlinkindex", spur) - 1) for valve, spur in deck.spurs]
        places = range(len(deck.network.pipes), len(deck.links))
        self._setting_units = {place: deck.setting_unit(self.audit.links[place]) for place in places}

    def start(self, accuracy: float, damping: float = 0.0) -> None:
        self.toolkit("setoption", Option.DAMPING, damping)
        self.toolkit("setoption", Option.ACCURACY, accuracy)
        self.toolkit("initH", 10)  # from fresh flows, saving nothing to disk

    def nodes(self, value: NodeValue, unit: float = 1.0) -> NDArray[np.float64]:
        return np.array(self.toolkit("getnodevalues", value), dtype=float)[self._nodes] * unit

    def links(self, value: LinkValue, unit: float = 1.0) -> NDArray[np.float64]:
        return np.array(self.toolkit("getlinkvalues", value), dtype=float)[self._links] * unit

    def link(self, place: int, value: LinkValue) -> float:
        return float(self.toolkit("getlinkvalue", int(self._links[place]) + 1, value))

    def set_link(self, place: int, value: LinkValue, number: float) -> None:
        self.toolkit("setlinkvalue", int(self._links[place]) + 1, value, number)

    def attempt(self) -> Reading:
        """Solve the present instant, going on from the flows and states that EPANET has. The answer is not audited."""
        self.time = float(self.toolkit("gettimeparam", _PRESENT_TIME))
        try:
            self.toolkit("runH")
            converged = self.toolkit.warning != UNBALANCED or self._is_only_noise()
        except NetworkError as error:
            if error.code != _SINGULAR:
                raise
            converged = False
        every_state = np.array(self.toolkit("getlinkvalues", LinkValue.STATE), dtype=float)
        states, flows = every_state[self._links], self.links(LinkValue.FLOW, GPM)
        for place, spur in self._spurs:
            if every_state[spur] == State.SHUT_BY_TANK and states[place] != State.CLOSED:
                states[place], flows[place] = State.SHUT_BY_TANK, 0.0
        settings = {place: self.link(place, LinkValue.SETTING) * unit for place, unit in self._setting_units.items()}
        heads, outflows = self.nodes(NodeValue.HEAD, FOOT), self.nodes(NodeValue.OUTFLOW, GPM)
        return Reading(heads, outflows, flows, states, settings, converged)

    @contextmanager
    def options(self, values: Mapping[Option, float]) -> Iterator[None]:
        before = {option: self.toolkit("getoption", option) for option in values}
        for option, value in values.items():
            self.toolkit("setoption", option, value)
        yield
        for option, value in before.items():
            self.toolkit("setoption", option, value)

    def _is_only_noise(self) -> bool:
        """EPANET judges changes against the sum of the flows, so water that is nearly at rest may never satisfy it."""
        accuracy = self.toolkit("getoption", Option.ACCURACY)
        attainable = _NOISE / max(np.abs(self.links(LinkValue.FLOW, GPM)).sum(), 10 * _NOISE)
        if attainable <= accuracy:
            return False
        self.toolkit("setoption", Option.ACCURACY, min(attainable, 0.09))
        self.toolkit("runH")  # goes on from the flows that it has reached
        converged = self.toolkit.warning != UNBALANCED
        self.toolkit("setoption", Option.ACCURACY, accuracy)
        return converged


@contextmanager
def session(network: Network) -> Iterator[Session]:
    deck = Deck(network)
    try:
        with opened(deck.text) as toolkit:
            toolkit("openH")
            try:
                yield Session(toolkit, deck)
            finally:
                toolkit("closeH")
    except NetworkError as error:
        raise error if error.faults else _with_users_ids(error, deck) from None


def _with_users_ids(error: NetworkError, deck: Deck) -> NetworkError:
    ids = {name: own for names in (deck.nodes, deck.links) for own, name in names.items()}
    details = re.sub(r"\b[nl]\d+\b", lambda found: ids.get(found[0], found[0]), error.details)
    return NetworkError(error.code, details)
