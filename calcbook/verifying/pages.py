"""Looking for each passage of a fresh printing on the pages of a report.

The order of the passages, the breaks of lines and pages, and what a firm adds are free. Each place on the pages
answers for one passage only, so a figure that the report prints three times must be found three times.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from itertools import accumulate
from typing import Literal

from calcbook.messages import Language, Message
from calcbook.verifying.passages import Passage
from calcbook.verifying.visible_text import VisibleText, squeezed

_TAKEN = "\0"
_SHORT = 10  # letters. A shorter passage could be found by chance inside another.
_SMALLEST_TYPE = 3.0  # pt, of the tallest letter of a passage
_NUMBER = r"\d+(?:[.,]\d+)?"
_SIGNS = "✓✗<>≤≥−"
_VERDICT_WORDS = (
    Message("passes"),
    Message("fails"),
    Message("not checked"),
    Message("in part"),
    Message("yes"),
    Message("no"),
    Message("agrees"),
    Message("differs"),
)
_NEGATIONS = ("not", "nuk")
_MORE_LETTERS = 30  # by which a label may have grown
_ALL_CLEAR = Message("All design checks pass: {count} of {count}.")


@dataclass(frozen=True)
class Flaw:
    sort: Literal["missing", "hidden", "changed", "added"]
    text: str
    page: int = 0
    is_verdict: bool = True


@dataclass
class PageComparison:
    flaws: list[Flaw] = field(default_factory=list)
    confirmed: int = 0
    """The passages with figures or verdicts that were found."""
    other_wording: int = 0
    """Passages that are worded otherwise, or that may be left out and are."""
    has_appendix: bool = True


def false_all_clear(letters: str, text: VisibleText, clear_sheets: int, language: Language) -> list[Flaw]:
    """For a design with no all-clear. Templates of release 0.1.0 give one, with a count, to each sheet that passes."""
    words = language(_ALL_CLEAR.text).partition(":")[0]
    found = list(re.finditer(re.escape(squeezed(words)) + r"(:\d)?", letters))
    untrue = [each for each in found if not each[1]] or (found if len(found) > clear_sheets else [])
    return [Flaw("added", words, int(text.pages[each.start()])) for each in untrue[:1]]


def compare_pages(
    passages: list[Passage], text: VisibleText, language: Language, clear_sheets: int | None, *, is_rough: bool = False
) -> PageComparison:
    """`clear_sheets` counts the sheets that pass, unless the whole design does.

    `is_rough` says that a solver gave slightly other figures here than where the report was printed.
    """
    found = PageComparison(has_appendix=_has_appendix(passages, text))
    wanted = [each for each in passages if found.has_appendix or not each.is_in_appendix]
    wanted = _placed(_with_our_summary(wanted, text))
    wanted.sort(key=lambda each: (-len(each.letters), not each.is_required))
    pages = _Pages(text, language, is_rough)
    long = [each for each in wanted if len(each.letters) >= _SHORT]
    short = [each for each in wanted if len(each.letters) < _SHORT and each.is_required]
    lacking = [each for each in long if not pages.take(each)]
    lacking = [each for each in lacking if not pages.take_across_pages(each)]
    flawed = 0
    for passage in [*lacking, *short]:
        if len(passage.letters) < _SHORT and pages.take(passage):
            continue
        flaw = pages.flaw_of(passage)
        found.flaws += [flaw] if flaw else []
        found.other_wording += flaw is None and not passage.is_drawn and not is_rough
        flawed += flaw is not None and passage.is_required
    if clear_sheets is not None:
        found.flaws[:0] = false_all_clear(pages.free, text, clear_sheets, language)
    found.confirmed = sum(each.is_required for each in wanted) - flawed
    found.flaws.sort(key=lambda each: not each.is_verdict)
    return found


def _placed(passages: list[Passage]) -> list[Passage]:
    starts = [0, *accumulate(len(each.letters) for each in passages)]
    return [replace(each, place=start / starts[-1]) for each, start in zip(passages, starts, strict=False)]


def _with_our_summary(passages: list[Passage], text: VisibleText) -> list[Passage]:
    """Where the pages have a part of the built-in summary, they must have all its figures and verdicts."""
    ours = [each for each in passages if each.is_of_our_summary and not each.is_required]
    if not any(
        len(each.letters) > 3 * _SHORT and each.letters in text.with_hidden for each in ours if not each.is_verdict
    ):
        return passages
    needed = {each for each in ours if each.is_verdict or re.search(r"\d", each.text)}
    return [replace(each, is_required=True) if each in needed else each for each in passages]


def _has_appendix(passages: list[Passage], text: VisibleText) -> bool:
    """A brief report has none."""
    body = _TAKEN.join(each.letters for each in passages if not each.is_in_appendix)
    own = [each.letters for each in passages if each.is_in_appendix and len(each.letters) > 3 * _SHORT]
    present = [letters in text.with_hidden for letters in own if letters not in body]
    return not present or sum(present) > max(1, len(present) / 20)


class _Pages:
    def __init__(self, text: VisibleText, language: Language, is_rough: bool) -> None:
        self._text, self.free, self._is_rough = text, text.letters, is_rough
        words = "|".join(map(re.escape, (*map(language, _VERDICT_WORDS), *_NEGATIONS)))
        # A figure with its unit, a sign, or the word of a verdict.
        self._fixed = re.compile(
            rf"(\d(?:[\d.,]*\d)?(?:\xa0\S*[^\s.,;:]| [^\s\d]{{1,4}}(?![^\s.,;)]))?|[{_SIGNS}]|\b(?:{words})\b)"
        )

    def take(self, passage: Passage) -> bool:
        """Of several places, the one that is nearest to where the fresh printing has it."""
        expected = passage.place * len(self.free)
        for start in sorted(self._places(passage.letters), key=lambda place: abs(place - expected)):
            end = start + len(passage.letters)
            if not passage.is_required or (self._is_legible(start, end) and not self._cuts_a_number(start, end)):
                self._use(start, end)
                return True
        return False

    def take_across_pages(self, passage: Passage) -> bool:
        """The foot of one page and the head of the next stand between its two parts."""
        letters, pages = passage.letters, self._text.pages
        for start in self._places(letters[:_SHORT]):
            length = _SHORT
            while length < len(letters) and self.free[start + length : start + length + 1] == letters[length]:
                length += 1
            following = int(pages.searchsorted(pages[start] + 1))
            for cut in range(min(length, len(letters) - 1), max(length - 4, 0), -1):
                rest = self.free.find(letters[cut:], following)
                if rest >= 0 and pages[rest] == pages[start] + 1 and self._is_on_top(following, rest):
                    self._use(start, start + cut)
                    self._use(rest, rest + len(letters) - cut)
                    return self._is_legible(start, start + cut)
        return False

    def flaw_of(self, passage: Passage) -> Flaw | None:
        """Of a passage that is not on the pages letter for letter."""
        shown = " ".join(passage.text.split())
        if (other := self._with_other_figures(passage)) is not None:
            self._use(*other.span())
            if self._is_rough and all(map(_is_near, other.groups(), _words_and_figures(passage)[1])):
                return None
            if not passage.is_drawn and (passage.is_required or passage.is_of_our_summary):
                return Flaw("changed", shown, int(self._text.pages[other.start()]), passage.is_verdict)
        if not passage.is_required:
            return None
        letters = passage.letters
        is_tiny = any(not self._is_legible(start, start + len(letters)) for start in self._places(letters))
        if is_tiny or self._text.with_hidden.count(letters) > self._text.letters.count(letters):
            return Flaw("hidden", shown, is_verdict=passage.is_verdict)
        return None if self._take_reworded(passage) else Flaw("missing", shown, is_verdict=passage.is_verdict)

    def _with_other_figures(self, passage: Passage) -> re.Match[str] | None:
        words, figures = _words_and_figures(passage)
        if len(words) == 1 or (sum(map(len, words)) < _SHORT and not self._is_rough):
            return None
        # The figures of a row follow each other with nothing between, so each keeps its decimals.
        shapes = [_shape(figure) if self._is_rough else r"([−-]?\d[\d.,]*?)" for figure in figures]
        pattern = re.escape(words[0]) + "".join(
            shape + re.escape(word) for shape, word in zip(shapes, words[1:], strict=True)
        )
        if max(words, key=len) not in self.free:
            return None
        matches = [
            each
            for each in re.finditer(pattern + ("" if words[-1] else r"(?![\d])"), self.free)
            if each[0] != passage.letters
        ]
        near = (each for each in matches if self._is_rough and all(map(_is_near, each.groups(), figures)))
        return next(near, matches[0] if matches and sum(map(len, words)) >= _SHORT else None)

    def _take_reworded(self, passage: Passage) -> bool:
        """The same figures, units and verdicts in the same order, with other labels between them."""
        # A raised digit counts as a digit.
        parts = self._fixed.split(
            "\xa0".join(unicodedata.normalize("NFKC", each) for each in passage.text.split("\xa0"))
        )
        labels, fixed = list(map(squeezed, parts[::2])), list(map(squeezed, parts[1::2]))
        words = [squeezed(word) for word in re.findall(r"[^\W\d]{4,}", " ".join(parts[::2]))]
        if not fixed:
            fixed = [max(words, key=lambda word: len(word) * (word in self.free), default=passage.letters)]
            labels = [passage.letters] * 2
        gaps = [
            rf"[^\d{_TAKEN}{_SIGNS}]{{0,{len(label) + _MORE_LETTERS}}}?" if len(label) > 1 else re.escape(label)
            for label in labels[1:-1]
        ]
        pattern = "".join(re.escape(each) + gap for each, gap in zip(fixed, [*gaps, ""], strict=True))
        edges = r"(?<![\d−])(?<!\d[.,])" * pattern[0].isdigit(), r"(?![.,]?\d)" * pattern[-1].isdigit()
        likeness = {}
        for found in re.finditer(edges[0] + pattern + edges[1], self.free):
            before = self.free[max(found.start() - len(labels[0]) - _MORE_LETTERS, 0) : found.start()]
            after = self.free[found.end() : found.end() + len(labels[-1]) + _MORE_LETTERS]
            around = before.rpartition(_TAKEN)[2] + found[0] + after.partition(_TAKEN)[0]
            is_like = sum(word in around for word in words) >= len(words) / 2
            if (
                (is_like or len(fixed) > 2)
                and self._is_legible(*found.span())
                and not self._cuts_a_number(*found.span())
            ):
                likeness[found.span()] = _shared_letters(passage.letters, around)
        if likeness:
            self._use(*max(likeness, key=likeness.__getitem__))
        return bool(likeness)

    def _places(self, letters: str) -> Iterator[int]:
        start = self.free.find(letters)
        while start >= 0:
            yield start
            start = self.free.find(letters, start + 1)

    def _is_on_top(self, first: int, start: int) -> bool:
        """Only the head of a page or of a table may come before the rest of a passage."""
        return start - first < 400

    def _cuts_a_number(self, start: int, end: int) -> bool:
        """25 is not found in 125, −25 or 25.5."""
        letters, joined = self._text.letters, self._text.joined
        return start in joined or (end in joined and (letters[end].isdigit() or end + 1 in joined))

    def _is_legible(self, start: int, end: int) -> bool:
        return bool(self._text.heights[start:end].max() >= _SMALLEST_TYPE)

    def _use(self, start: int, end: int) -> None:
        self.free = self.free[:start] + _TAKEN * (end - start) + self.free[end:]


def _shared_letters(text: str, other: str) -> int:
    return sum(block.size for block in SequenceMatcher(None, text, other, autojunk=False).get_matching_blocks())


def _words_and_figures(passage: Passage) -> tuple[list[str], list[str]]:
    *parts, last = re.split(f"({_NUMBER})", unicodedata.normalize("NFKC", passage.text))
    # A hyphen is kept before a digit.
    return [*(squeezed(word + "0")[:-1] for word in parts[::2]), squeezed(last)], parts[1::2]


def _shape(figure: str) -> str:
    """As many digits before the decimal mark, and as many after it."""
    return "(" + re.sub(r"\d", r"\\d", re.escape(figure)) + ")"


def _is_near(printed: str, fresh: str) -> bool:
    first, second = (float(each.replace(",", ".")) for each in (printed, fresh))
    decimals = len(fresh.replace(",", ".").partition(".")[2])
    return abs(first - second) <= max(1e-3 * second, 1.1 * 10.0 ** -min(decimals, 2) if decimals else 0.0)
