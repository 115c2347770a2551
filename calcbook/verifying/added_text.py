"""What is left on the pages when each passage of a fresh printing is found. A style or a forger has added it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import accumulate, groupby

from calcbook.verifying.passages import FreshPrinting
from calcbook.verifying.visible_text import TAKEN, VisibleText, squeezed

_LONG_ENOUGH = 12  # letters. Shorter pieces of our text could be put together to say anything.
_RENAMED = {"least": "minimum", "greatest": "maximum"}  # in the labels of earlier reports
_SAYS_SOMETHING = re.compile(r"[^\W\d_]|\d[.,]\d|[✓✔☑]")


def leftovers(letters: str, text: VisibleText) -> Iterator[tuple[int, int, int]]:
    """The page of each stretch of `letters` that is not taken, and its start and end in `text.spaced`."""
    for found in re.finditer(f"[^{TAKEN}]+", letters):
        for page, on_page in groupby(range(*found.span()), lambda place: int(text.pages[place])):
            places = list(on_page)
            yield page, int(text.places[places[0]]), int(text.places[places[-1]]) + 1


def other_text(letters: str, text: VisibleText, fresh: FreshPrinting) -> list[tuple[int, str]]:
    """Without our own cover, contents, and heads and feet of pages. A text that is repeated is given once."""
    found: dict[str, tuple[int, str]] = {}
    for page, start, end in leftovers(letters, text):
        lines = [line.split() for line in fresh.numbering.sub("", text.spaced[start:end]).split("\n") if line.strip()]
        words, ends = [word for line in lines for word in line], accumulate(map(len, lines))
        renamed = [_RENAMED.get(word.casefold(), word) for word in words]
        is_ours = list(map(max, _are_ours(words, fresh), _are_ours(renamed, fresh)))
        judged = [
            (all(is_ours[last - len(line) : last]), " ".join(line)) for line, last in zip(lines, ends, strict=True)
        ]
        for are_ours, neighbours in groupby(judged, lambda each: each[0]):
            if not are_ours:
                said = " ".join(line for _, line in neighbours)
                found.setdefault(said, (page, said))
    return list(found.values())


def _are_ours(words: list[str], fresh: FreshPrinting) -> list[bool]:
    """A word is ours within a long piece of our text, or within a whole label."""
    # The head of a page cuts a long title short.
    parts, found = [squeezed(word.rstrip("…")) for word in words], [False] * len(words)
    for first in range(len(parts)):
        found[first] |= not _SAYS_SOMETHING.search(words[first])
        piece = ""
        for last in range(first, len(parts)):
            piece += parts[last]
            if not piece or piece not in fresh.letters or "✓" in piece:
                break
            if len(piece) >= _LONG_ENOUGH or piece in fresh.labels:
                found[first : last + 1] = [True] * (last + 1 - first)
            if len(piece) >= 3 * _LONG_ENOUGH and last > first:
                break
    return found
