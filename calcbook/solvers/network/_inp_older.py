"""Lines that EPANET 2.2 reads and 2.3 does not, and valves that only calcbook solves, put so that 2.3 takes them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from calcbook.solvers.network.model import ValveType

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_PIPE_STATUSES = ("CV", "CLOSED", "OPEN")
# EPANET refuses a regulating valve at a tank or beside another. Each is read as a type that it takes anywhere.
_STAND_INS: dict[str, tuple[str, ValveType]] = {
    "PRV": ("PBV", "reducing"),
    "PSV": ("PBV", "sustaining"),
    "FCV": ("TCV", "flow-control"),
}


@dataclass
class OlderLines:
    """What the rewritten lines no longer say is kept here, by the link's id."""

    valve_types: dict[str, ValveType] = field(default_factory=dict)
    roughnesses: dict[str, float] = field(default_factory=dict)
    losses: dict[str, float] = field(default_factory=dict)
    overlong_pipes: list[str] = field(default_factory=list)  # 2.2 skips their loss coefficient and status
    overlong_controls: list[str] = field(default_factory=list)  # the links of timed controls that 2.2 moves to time 0
    twofold_pumps: list[str] = field(default_factory=list)  # with a curve and a power, of which 2.2 takes the power
    pump_curves: dict[str, str] = field(default_factory=dict)  # the name that each new curve has in the text
    further_lines: list[str] = field(default_factory=list)

    def rewritten(self, section: str, line: str) -> str:
        words = line.split()
        if section == "PIPES" and len(words) > 5:
            self._pipe(words)
        elif section == "PUMPS" and len(words) > 3:
            self._pump(words)
        elif section == "VALVES" and len(words) > 4:
            self._valve(words)
        elif section == "CONTROLS" and len(words) > 7:
            self._control(words)
        elif section == "DEMANDS" and len(words) > 1 and words[0].upper().startswith("MULT"):
            return f"[OPTIONS]\nDEMAND MULTIPLIER {words[1]}\n[DEMANDS]"
        return " ".join(words)

    def _pipe(self, words: list[str]) -> None:
        if _is_number(words[5]) and float(words[5]) <= 0:
            self.roughnesses[words[0]], words[5] = float(words[5]), "1"
        if len(words) <= 8:
            return
        if not (_is_number(words[6]) and words[7].upper().startswith(_PIPE_STATUSES)):
            del words[6:]
        elif float(words[6]) or not words[7].upper().startswith("OPEN"):
            self.overlong_pipes.append(words[0])

    def _pump(self, words: list[str]) -> None:
        """Version 1 gave a pump by bare numbers: its power, a head and a flow, or a shut-off head and two points."""
        figures = words[3:]
        if not all(map(_is_number, figures)):
            for place in range(4, len(words), 2):
                if words[place - 1].upper().startswith("POWE") and (number := _NUMBER.match(words[place])):
                    words[place] = number[0]  # a unit may follow without a space
            if {"HEAD", "POWE"} <= {word[:4].upper() for word in figures[::2]}:
                self.twofold_pumps.append(words[0])
            return
        if len(figures) == 1:
            words[3:] = ["POWER", *figures]
        elif len(figures) == 2 or len(figures) >= 5:
            points = [(figures[1], figures[0])]
            if len(figures) > 2:
                points = [("0", figures[0]), (figures[2], figures[1]), (figures[4], figures[3])]
            name = self.pump_curves.setdefault(words[0], f"~pump{len(self.pump_curves)}~")
            self.further_lines += ["[CURVES]", *(f"{name} {flow} {head}" for flow, head in points)]
            words[3:] = ["HEAD", name]

    def _control(self, words: list[str]) -> None:
        is_newer = words[-1].upper().startswith("DISABLED")  # only 2.3 writes this word
        if words[4].upper().startswith(("TIME", "CLOCKTIME")) and not is_newer:
            self.overlong_controls.append(words[1])

    def _valve(self, words: list[str]) -> None:
        if (code := words[4][:3].upper()) in _STAND_INS:
            words[4], self.valve_types[words[0]] = _STAND_INS[code]
        if len(words) > 6 and _is_number(words[6]) and float(words[6]) < 0:
            self.losses[words[0]], words[6] = float(words[6]), "0"


def _is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None
