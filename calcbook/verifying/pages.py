"""Looking for each passage of a fresh printing on the pages of a report.

The order of the passages, and the breaks of lines and pages, are free. Each place on the pages
answers for one passage only, so a figure that the report prints three times must be found three times.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from difflib import SequenceMatcher
from functools import partial
from itertools import accumulate

from calcbook.core.results import Results
from calcbook.messages import Language, Message
from calcbook.verifying.added_figures import TrueFigures
from calcbook.verifying.added_text import other_text
from calcbook.verifying.all_clear import false_all_clears, gives_all_clear
from calcbook.verifying.flaws import Flaw, PageComparison
from calcbook.verifying.passages import FreshPrinting, Passage
from calcbook.verifying.reassurance import reassurance_in
from calcbook.verifying.visible_text import TAKEN, VisibleText, squeezed

_SHORT = 10  # letters. A shorter passage could be found by chance inside another.
_SMALLEST_TYPE = 3.0  # pt, of the tallest letter of a passage
_NUMBER = r"\d+(?:[.,]\d+)?"
_FIGURE_WITH_UNIT = r"(?:\b[AB]\.)?\d(?:[\d.,]*\d)?(?:\xa0\S*[^\s.,;:]| [^\s\d]{1,4}(?![^\s.,;)]))?"
_SIGNS = "✓✗<>≤≥−"
_VERDICT_WORDS = (
    Message("passes"),
    Message("fails"),
    Message("not checked"),
    Message("in part"),
    Message("yes"),
    Message("no"),
    Message("differs"),
)
_NEGATIONS = ("not", "nuk")
_MORE_LETTERS = 30  # by which a label may have grown


def compare_pages(
    fresh: FreshPrinting, results: Results, text: VisibleText, language: Language, *, is_rough: bool = False
) -> PageComparison:
    """`is_rough` says that a solver gave slightly other figures here than where the report was printed."""
    pages = Pages(text, language, is_rough)
    found = pages.compared_with(fresh.passages)
    added = [*pages.marks_on_failures()]
    added += TrueFigures(results, fresh.letters, language, is_rough=is_rough).contradicted_in(pages.free, text)
    if results.tally.objection(language):
        tallies = {tab: each.tally for tab, each in results.calculations.items()}
        clear = {tab: each.passed for tab, each in tallies.items() if not each.failed}
        added[:0] = false_all_clears(pages.unexplained(), text, clear, fails=bool(results.tally.failed))
    found.other_text = other_text(pages.unexplained(), text, fresh)
    for page, said in found.other_text if results.tally.failed else ():
        added += [Flaw("reassurance", sentence, page)] if (sentence := reassurance_in(said)) else []
    found.flaws = sorted([*added, *found.flaws], key=lambda each: not each.is_verdict)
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
    body = TAKEN.join(each.letters for each in passages if not each.is_in_appendix)
    own = [each.letters for each in passages if each.is_in_appendix and len(each.letters) > 3 * _SHORT]
    present = [letters in text.with_hidden for letters in own if letters not in body]
    return not present or sum(present) > max(1, len(present) / 20)


class Pages:
    def __init__(self, text: VisibleText, language: Language, is_rough: bool) -> None:
        self._text, self.free, self._is_rough = text, text.letters, is_rough
        self._doubtful: list[tuple[int, int]] = []
        self._failures: list[tuple[int, str]] = []
        self._passes = squeezed(language("passes"))
        words = "|".join(map(re.escape, (*map(language, _VERDICT_WORDS), *_NEGATIONS)))
        # "Agrees" is a verdict only at the end of a row. Elsewhere it is part of a label.
        self._fixed = re.compile(rf"({_FIGURE_WITH_UNIT}|[{_SIGNS}]|\b(?:{words})\b|{re.escape(language('agrees'))}$)")

    def compared_with(self, passages: list[Passage]) -> PageComparison:
        found = PageComparison(has_appendix=_has_appendix(passages, self._text))
        wanted = [each for each in passages if found.has_appendix or not each.is_in_appendix]
        wanted = _placed(_with_our_summary(wanted, self._text))
        wanted.sort(key=lambda each: (-len(each.letters), not each.is_required))
        found.confirmed = sum(each.is_required for each in wanted)
        # A label of a chart must not take its letters out of a longer passage that is worded otherwise.
        labels = [each for each in wanted if not each.is_required and _SHORT <= len(each.letters) <= 3 * _SHORT]
        long = [each for each in wanted if len(each.letters) >= (_SHORT if each.is_required else 3 * _SHORT + 1)]
        short = [each for each in wanted if len(each.letters) < _SHORT and each.is_required]
        for group in (long, labels, short):
            lacking = [each for each in group if not (self.take(each) or self._take_other_form(each))]
            for passage in [each for each in lacking if group is short or not self.take_across_pages(each)]:
                if flaw := self.flaw_of(passage):
                    found.flaws.append(flaw)
                    found.confirmed -= passage.is_required
        return found

    def unexplained(self) -> str:
        """The free letters, with the passages that are reworded or in which the author typed an all-clear."""
        letters = list(self.free)
        for start, end in self._doubtful:
            letters[start:end] = self._text.letters[start:end]
        return "".join(letters)

    def marks_on_failures(self) -> Iterator[Flaw]:
        for end, failure in self._failures:
            if re.match(rf"\W?(?:[✓✔☑]|{self._passes})", self.free[end : end + len(self._passes) + 1]):
                yield Flaw("mark", " ".join(failure.split()), int(self._text.pages[end]))

    def take(self, passage: Passage) -> bool:
        """Of several places, the one that is nearest to where the fresh printing has it."""
        expected = passage.place * len(self.free)
        for start in sorted(self._places(passage.letters), key=lambda place: abs(place - expected)):
            end = start + len(passage.letters)
            if not passage.is_required or (self._is_legible(start, end) and not self._cuts_a_number(start, end)):
                self._use(start, end)
                if passage.is_failure:
                    self._failures.append((end, passage.text))
                elif not passage.is_verdict and gives_all_clear(passage.letters):
                    self._doubtful.append((start, end))
                return True
        return False

    def _take_other_form(self, passage: Passage) -> bool:
        return bool(passage.other_form) and self.take(replace(passage, text=passage.other_form))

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
        if passage.units:
            return None if self._take_units(passage) else Flaw("missing", shown, is_verdict=False, is_failure=False)
        is_main_verdict = passage.is_verdict and passage.is_of_our_summary
        is_reworded = not is_main_verdict and self._take_reworded(passage)
        return (
            None
            if is_reworded
            else Flaw("missing", shown, 0, passage.is_verdict, passage.is_failure or is_main_verdict)
        )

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
            rf"[^\d{TAKEN}{_SIGNS}]{{0,{len(label) + _MORE_LETTERS}}}?" if len(label) > 1 else re.escape(label)
            for label in labels[1:-1]
        ]
        pattern = "".join(re.escape(each) + gap for each, gap in zip(fixed, [*gaps, ""], strict=True))
        likeness = {}
        # A match that is turned down must not hide one that overlaps it.
        for found in filter(None, map(partial(re.compile(pattern).match, self.free), self._places(fixed[0]))):
            before = self.free[max(found.start() - len(labels[0]) - _MORE_LETTERS, 0) : found.start()]
            after = self.free[found.end() : found.end() + len(labels[-1]) + _MORE_LETTERS]
            around = before.rpartition(TAKEN)[2] + found[0] + after.partition(TAKEN)[0]
            is_like = sum(word in around for word in words) >= len(words) / 2
            if (
                (is_like or len(fixed) > 2)
                and self._is_legible(*found.span())
                and not self._cuts_a_number(*found.span())
            ):
                likeness[found.span()] = _shared_letters(passage.letters, around)
        if likeness:
            alike = [span for span, shared in likeness.items() if shared >= 0.9 * max(likeness.values())]
            self._doubtful.append(min(alike, key=lambda span: abs(span[0] - passage.place * len(self.free))))
            self._use(*self._doubtful[-1])
        return bool(likeness)

    def _take_units(self, head: Passage) -> bool:
        gap = f"[^{TAKEN}]{{0,{len(head.letters) + _MORE_LETTERS}}}?"
        start = 0
        # One column at a time, since a single pattern with many gaps can take very long to fail.
        while (first := self.free.find(head.units[0], start)) >= 0:
            end = start = first + len(head.units[0])
            for unit in head.units[1:]:
                if (found := re.compile(gap + re.escape(unit)).match(self.free, end)) is None:
                    break
                end = found.end()
            else:
                self._doubtful.append((first, end))
                self._use(first, end)
                return True
        return False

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
        self.free = self.free[:start] + TAKEN * (end - start) + self.free[end:]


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
