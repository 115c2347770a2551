"""What a comparison of pages finds."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

_MOST_EXCUSED = 0.05  # of the passages that are found


@dataclass(frozen=True)
class Flaw:
    sort: Literal["missing", "hidden", "changed", "all-clear", "reassurance", "figure", "mark"]
    text: str
    page: int = 0
    is_verdict: bool = True
    is_failure: bool = True


@dataclass
class PageComparison:
    flaws: list[Flaw] = field(default_factory=list)
    confirmed: int = 0
    """The passages with figures or verdicts that were found."""
    has_appendix: bool = True
    other_text: list[tuple[int, str]] = field(default_factory=list)
    """What the pages say and a fresh printing does not, with its page."""
    not_found: list[str] = field(default_factory=list)
    """Passages that are excused, and so are not confirmed."""

    def excuse_earlier_wording(self) -> None:
        """A few passages may be worded so differently that they are not found. A failure must always be found."""
        missing = [each for each in self.flaws if each.sort == "missing" and not each.is_failure]
        if len(missing) <= _MOST_EXCUSED * self.confirmed:
            self.not_found = [each.text for each in missing]
            self.flaws = [each for each in self.flaws if each not in missing]
