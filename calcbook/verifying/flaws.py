"""What a comparison of pages finds."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Flaw:
    sort: Literal["missing", "hidden", "changed", "all-clear", "figure", "mark"]
    text: str
    page: int = 0
    is_verdict: bool = True


@dataclass
class PageComparison:
    flaws: list[Flaw] = field(default_factory=list)
    confirmed: int = 0
    """The passages with figures or verdicts that were found."""
    has_appendix: bool = True
    other_text: list[tuple[int, str]] = field(default_factory=list)
    """What the pages say and a fresh printing does not, with its page."""
