"""Which differences keep a recalculation from confirming the results that are attached to a report."""

from __future__ import annotations

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from calcbook import jobs
from calcbook.comparison.differences import Change, Document, changes, says_the_same
from calcbook.core.expressions import Wording
from calcbook.core.results import Results
from calcbook.messages import Message

FIRST_RELEASE = "0.1.0"


def unconfirmed(attached: Document, work: jobs.Calculated) -> list[Change]:
    """Results of release 0.1.0 may lack what was added later, but no check that fails."""
    fresh = work.document
    # The report does not set its own tolerances.
    stated = {tab: {**each, "tolerances": {}} for tab, each in attached["calculations"].items()}
    found = changes({"calculations": stated}, fresh, in_full=True)
    if not _is_as_fresh(attached.get("passed"), fresh["passed"], found):
        found.append(Change("check", "", "", "passed", attached.get("passed"), fresh["passed"]))
    found = [each for each in found if not _is_only_reworded(each, work.results)]
    if attached.get("calcbook") == fresh["calcbook"] or not has_form_of_first_release(attached):
        return found
    if attached.get("calcbook") == FIRST_RELEASE:
        found = [each for each in found if not _is_new_doubt(each)]
    return [each for each in found if not _came_later(each, fresh)]


def _is_new_doubt(change: Change) -> bool:
    """That release listed no check as not made, and had other warnings. Neither changes a figure or a verdict."""
    return change.sort == "warning" or (change.sort == "check" and change.old is None and isinstance(change.new, str))


def _is_as_fresh(stated: Any, passed: bool, found: list[Change]) -> bool:
    return stated is passed or any(each.sort in ("check", "claim", "sheet") and each.new is not True for each in found)


def has_form_of_first_release(document: Document) -> bool:
    return "notices" not in document


def _came_later(change: Change, fresh: Document) -> bool:
    is_harmless = change.sort in ("input", "result", "row") or (change.sort == "check" and change.new is True)
    if change.old is not None or not is_harmless:
        return False
    name = ".".join(filter(None, (change.table, change.key)))
    return (
        name not in _keys_of_first_release().get(change.kind, ())
        or name in fresh["calculations"][change.tab]["defaults"]
    )


@cache
def _keys_of_first_release() -> dict[str, set[str]]:
    listed = tomllib.loads(Path(__file__).with_name("keys_of_0_1_0.toml").read_text(encoding="utf-8"))
    return {kind: set(keys.split()) for kind, keys in listed.items()}


def _is_only_reworded(change: Change, results: Results) -> bool:
    """A text result in our own words, such as the name of the governing check."""
    if change.sort != "result" or not (isinstance(change.old, str) and isinstance(change.new, str)):
        return False
    calculation = results.calculations[change.tab]
    holder = calculation.tables[change.table].columns if change.table else calculation.values
    texts = np.ravel(np.array(holder[change.key].stored, dtype=object)) if change.key in holder else ()
    is_ours = any(isinstance(text, Wording) and text == change.new for text in texts)
    return is_ours and says_the_same(change.old, change.new)


def as_difference(change: Change) -> Message:
    if change.sort == "warning":
        lacks = Message("{tab}: the report lacks this warning: {warning}", tab=change.tab, warning=change.key)
        adds = Message("{tab}: this warning is no longer given: {warning}", tab=change.tab, warning=change.key)
        return lacks if change.new else adds
    old, new = change.shown(change.old), change.shown(change.new)
    if not change.tab:
        return Message("The whole design {old} in the report, but {new} when calculated again.", old=old, new=new)
    text = Message("{tab}.{name} is {old} in the report, but {new} when calculated again.")
    return Message(text.text, tab=change.tab, name=change.name, old=old, new=new)
