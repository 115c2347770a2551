"""Which release a report says that it comes from. Anyone can type that name, so it excuses no difference."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Literal

from calcbook._version import VERSION
from calcbook.comparison import Document
from calcbook.comparison.confirming import FIRST_RELEASE, has_form_of_first_release

EARLIER = (FIRST_RELEASE,)
"""Every release before this one."""


@dataclass(frozen=True)
class Release:
    name: str
    age: Literal["same", "earlier", "later", "unknown"]
    has_earlier_pages: bool
    """Its pages are not like a fresh printing. Not so where the form of its results belies the name."""


def release_of(attached: Document) -> Release:
    name = str(attached.get("calcbook", ""))[:40]
    if name == VERSION:
        return Release(name, "same", has_earlier_pages=False)
    if name in EARLIER:
        return Release(name, "earlier", has_earlier_pages=has_form_of_first_release(attached))
    return Release(name or "?", "later" if _numbers(name) > _numbers(VERSION) else "unknown", has_earlier_pages=False)


def _numbers(name: str) -> list[int]:
    return [int(each) for each in re.findall(r"\d+", name)]
