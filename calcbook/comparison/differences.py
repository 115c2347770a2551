"""What differs between two sets of results, beyond the rounding of the arithmetic."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any, Literal

from calcbook.core.accuracy import NIL, RESIDUAL, SAME_RESULT
from calcbook.core.figures import Figure
from calcbook.core.registry import find_kind
from calcbook.core.run import outline_of
from calcbook.core.units import Unit
from calcbook.messages import Language, Message

Document = Mapping[str, Any]
NOT_CHECKED = "not checked"
_SAME_INPUT = 1e-9
_FIGURE = re.compile(r"([−-]?\d+(?:\.\d+)?)")
_OF_CHECK = ("value", "limit", "utilisation", "comparison", "row", "failing_rows", "numerical", "unfinished")


@dataclass(frozen=True)
class Change:
    """`old` is `None` for what was added, and `new` for what was removed."""

    sort: Literal["sheet", "row", "input", "result", "check", "claim", "warning"]
    tab: str
    kind: str
    key: str
    old: Any
    new: Any
    table: str = ""
    row: str = ""
    is_numbered: bool = False
    """Its row has no id, as in a series over time."""

    @property
    def name(self) -> str:
        return ".".join(filter(None, (self.table, self.row, self.key)))

    @property
    def share(self) -> float | None:
        """By how much a number has moved."""
        are_numbers = isinstance(self.old, float) and isinstance(self.new, float)
        return (self.new - self.old) / abs(self.old) if are_numbers and abs(self.old) > NIL else None

    def shown(self, value: Any) -> Figure | Message | float | str:
        if value is None:
            return "–"
        if self.sort == "check" and value == NOT_CHECKED:
            return Message("not checked")
        if isinstance(value, bool):
            words = (Message("fails"), Message("passes")) if self.sort == "check" else (Message("no"), Message("yes"))
            return words[value]
        unit = self._unit() if isinstance(value, float) and math.isfinite(value) else None
        if unit is None:
            return value if isinstance(value, float) else str(value)
        is_slight = self.share is not None and abs(self.share) < 1e-3
        return Figure(value, unit, exact=is_slight or self.sort == "input").in_full()

    def in_language(self, language: Language) -> str:
        return language("{name}: {old} → {new}", name=self.name, old=self.shown(self.old), new=self.shown(self.new))

    def _unit(self) -> Unit | None:
        kind = find_kind(self.kind)
        if kind is None:
            return None
        outline = outline_of(kind)
        known = outline.tables[self.table].columns if self.table in outline.tables else outline.values
        return known[self.key].usual_unit if self.key in known else None


def changes(old: Document, new: Document, within: float = SAME_RESULT, *, in_full: bool = False) -> list[Change]:
    """`in_full` adds the figures of checks and claims, which otherwise only repeat the results."""
    found = []
    for tab, before, after in _paired(old["calculations"], new["calculations"]):
        kinds = [each and each["kind"] for each in (before, after)]
        if kinds[0] != kinds[1]:
            found.append(Change("sheet", tab, "", "calculation", *kinds))
            failed = (check["key"] for check in (after["checks"] if after else ()) if not check["passed"])
            found += [Change("check", tab, after["kind"], key, None, False) for key in failed]
        else:
            pair = _SheetPair(tab, before, after, within)
            found += [*pair.changes(), *(pair.details() if in_full else ())]
    return found


class _SheetPair:
    def __init__(self, tab: str, old: Document, new: Document, within: float) -> None:
        self._tab, self._old, self._new, self._within = tab, old, new, within
        self._inputs = {*old.get("inputs", ()), *new.get("inputs", ())}
        self._tolerances = {key: float(size) for key, size in new.get("tolerances", {}).items()}

    def changes(self) -> Iterator[Change]:
        yield from self._values(self._old["values"], self._new["values"])
        for name, before, after in _paired(self._old["tables"], self._new["tables"]):
            yield from self._table(name, before or [], after or [])
        checks = (_states(each) for each in (self._old, self._new))
        claims = ({_claim_name(claim): claim["verdict"] for claim in each["claims"]} for each in (self._old, self._new))
        for sort, pair in (("check", checks), ("claim", claims)):
            yield from (self._change(sort, *paired) for paired in _paired(*pair) if paired[1] != paired[2])
        yield from self._warnings()

    def details(self) -> Iterator[Change]:
        both = self._old, self._new
        for key, before, after in _paired(*({check["key"]: check for check in each["checks"]} for each in both)):
            if before and after:
                yield from self._check(key, before, after)
        for key, before, after in _paired(*({_claim_name(claim): claim for claim in each["claims"]} for each in both)):
            for part in ("claimed", "value") if before and after else ():
                if not self._is_same(
                    before[part], after[part], ".".join(filter(None, map(after.get, ("table", "key"))))
                ):
                    yield self._change("claim", f"{key}.{part}", before[part], after[part])
        states = [_states(each) for each in both]
        unmade = ({check["key"]: check.get("rows", []) for check in each.get("not_checked", ())} for each in both)
        for key, before, after in _paired(*unmade):
            if before != after and states[0].get(key) == states[1].get(key):
                old, new = (None if rows is None else _joined(rows) or NOT_CHECKED for rows in (before, after))
                yield self._change("check", f"{key}.not_checked", old, new)

    def _check(self, key: str, old: Document, new: Document) -> Iterator[Change]:
        size = max((abs(new[part]) for part in ("value", "limit") if isinstance(new.get(part), float)), default=0.0)
        is_residual = new.get("numerical") and new["passed"]
        widened = RESIDUAL / self._within if is_residual else 1.0
        sizes = {"value": size * widened, "limit": size, "utilisation": widened}
        differing = [
            part
            for part in _OF_CHECK
            if not self._is_same(old.get(part), new.get(part), f"{key}.{part}", sizes.get(part, 0.0))
        ]
        if differing == ["row"] and (is_residual or f"{key}.value" in self._tolerances):
            return  # Two rows tie, as far as the solver can tell.
        for part in differing:
            yield self._change("result", f"{key}.{part}", _joined(old.get(part)), _joined(new.get(part)))

    def _warnings(self) -> Iterator[Change]:
        old, new = (Counter(map(str, each["warnings"])) for each in (self._old, self._new))
        gone, is_rough = list((old - new).elements()), bool(self._tolerances)
        for warning in (new - old).elements():
            if same := next((each for each in gone if says_the_same(each, warning, is_rough=is_rough)), None):
                gone.remove(same)
            else:
                yield self._change("warning", warning, None, True)
        yield from (self._change("warning", warning, True, None) for warning in gone)

    def _table(self, name: str, old: list[Document], new: list[Document]) -> Iterator[Change]:
        label = self._new.get("row_names", {}).get(name)
        sizes: dict[str, float] = {}
        for key, value in (item for row in new for item in row.items() if isinstance(item[1], float)):
            sizes[key] = max(sizes.get(key, 0.0), abs(value))
        for row, before, after in _paired(_by_name(old, label), _by_name(new, label)):
            if before is None or after is None:
                added, removed = (None if each is None else True for each in (after, before))
                yield self._change("row", "", removed, added, name, row)
            else:
                yield from self._values(before, after, name, row, sizes)

    def _values(
        self, old: Document, new: Document, table: str = "", row: str = "", sizes: Mapping[str, float] | None = None
    ) -> Iterator[Change]:
        for key, before, after in _paired(old, new):
            name = f"{table}.{key}" if table else key
            if not self._is_same(before, after, name, (sizes or {}).get(key, 0.0)):
                yield self._change("input" if name in self._inputs else "result", key, before, after, table, row)

    def _is_same(self, old: Any, new: Any, name: str, size: float = 0.0) -> bool:
        """`size` is that of the figures among which this one stands."""
        if isinstance(old, str) and isinstance(new, str):
            return old == new or _without_rounding(old) == _without_rounding(new)
        if not (isinstance(old, float) and isinstance(new, float)):
            return bool(old == new)
        if name in self._inputs and name not in self._tolerances:
            return abs(new - old) <= _SAME_INPUT * abs(new)
        return abs(new - old) <= max(self._within * max(abs(new), size) + NIL, self._tolerances.get(name, 0.0))

    def _change(self, sort: Any, key: str, old: Any, new: Any, table: str = "", row: str = "") -> Change:
        is_numbered = bool(table) and not self._new.get("row_names", {}).get(table)
        return Change(sort, self._tab, self._new["kind"], key, old, new, table, row, is_numbered)


def _without_rounding(text: str) -> str:
    """A text may quote a number with all its digits."""
    return re.sub(r"\d+\.\d{10,}", lambda found: f"{float(found[0]):.10g}", text)


def _joined(names: Any) -> Any:
    return ", ".join(map(str, names)) if isinstance(names, list) else names


def _states(calculation: Document) -> dict[str, bool | str]:
    unmade: dict[str, bool | str] = {check["key"]: NOT_CHECKED for check in calculation.get("not_checked", ())}
    made = {check["key"]: check["passed"] for check in calculation["checks"]}
    return made | {key: state for key, state in unmade.items() if made.get(key, True)}


def _paired(old: Document, new: Document) -> Iterator[tuple[str, Any, Any]]:
    return ((key, old.get(key), new.get(key)) for key in dict.fromkeys([*new, *old]))


def _by_name(rows: list[Document], label: str | None) -> dict[str, Document]:
    """By id, so that a row put in does not seem to change all below it."""
    named, seen = {}, Counter[str]()
    for number, row in enumerate(rows, 1):
        name = str(row.get(label or "", number))
        seen[name] += 1
        named[name if seen[name] == 1 else f"{name} ({seen[name]})"] = row
    return named


def _claim_name(claim: Document) -> str:
    return ".".join(claim[part] for part in ("table", "row", "key") if part in claim)


def says_the_same(old: str, new: str, *, is_rough: bool = False) -> bool:
    """The same figures, in mostly the same words. Where a solver is rough, a last digit may differ."""
    figures = [_FIGURE.findall(text.replace("−", "-")) for text in (old, new)]
    if len(figures[0]) != len(figures[1]):
        return False
    for first, second in zip(*figures, strict=True):
        last_digit = 10.0 ** -len(second.partition(".")[2]) if is_rough else 0.0
        if abs(float(first) - float(second)) > 1.5 * last_digit:
            return False
    before, after = (_FIGURE.sub("", text).casefold().split() for text in (old, new))
    return ("not" in before) == ("not" in after) and SequenceMatcher(None, before, after).ratio() >= 0.6
