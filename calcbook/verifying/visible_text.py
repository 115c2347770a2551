"""The text of a PDF, and which of it a reader can see. Each page is drawn with and without its text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pypdfium2
from numpy.typing import NDArray
from pypdfium2 import raw

TAKEN = "\0"
"""In place of a letter that has answered for a passage."""
_PIXELS_PER_POINT = 2.0
_WIDEST_PAGE, _LONGEST_PAGE = 842.0, 2400.0  # pt. A larger page is judged as if it were made to fit.
_CONTRAST = 60  # of 255
_LEAST_INK = 0.06  # of a letter's box
_THIN = 3.0  # pixels
_NEIGHBOURS = 6  # letters
_SMALLEST_DIGIT, _LARGEST_OF_TEXT = 1.9, 20.0  # pt
_NOT_COMPARED = re.compile(r"[\s\xad\u200b-\u200d\u2060\ufeff\x00]")
_OF_NUMBER = set("0123456789.,−-")
_HYPHEN = re.compile(r"-(?!\d)")


@dataclass(frozen=True)
class VisibleText:
    letters: str
    """All that can be seen, `squeezed`."""
    heights: NDArray[np.float64]
    """Of each letter, in pt."""
    pages: NDArray[np.intp]
    with_hidden: str
    """The same, with the letters that cannot be seen."""
    spaced: str
    """What can be seen, with its spaces and the ends of its lines."""
    places: NDArray[np.intp]
    """Of each letter, in `spaced`."""
    joined: frozenset[int] = frozenset()
    """The places in `letters` that have no space before them, where a number runs on."""


def squeezed(text: str) -> str:
    """Without spaces, hyphens and capitals, since these depend on the layout and the style."""
    return _HYPHEN.sub("", "".join(map(_folded, text)))


def _folded(letter: str) -> str:
    # PDFium marks a hyphen at the end of a line.
    plain = "-" if letter in "\x02\ufffe‐‑" else unicodedata.normalize("NFKD", letter).casefold()
    return _NOT_COMPARED.sub("", plain)


def visible_text(pdf: bytes) -> VisibleText:
    """Raises `pypdfium2.PdfiumError` if the pages cannot be read."""
    with pypdfium2.PdfDocument(pdf) as document:
        document.init_forms()
        return text_of(map(_letters_on, document))


def text_of(letters_by_page: Iterable[Iterable[tuple[str, float, bool]]]) -> VisibleText:
    """Each letter comes with its height, and with whether it can be seen."""
    seen, every, spaced, heights, pages, places, runs_on = [], [], [" "], [], [], [], []
    for number, letters in enumerate(letters_by_page, 1):
        for letter, height, is_visible in letters:
            every.append(letter)
            follows = spaced[-1] in _OF_NUMBER and letter in _OF_NUMBER
            spaced.append(letter if is_visible or letter == "\n" else " ")
            if is_visible and (folded := _folded(letter)):
                seen.append(folded)
                heights += [height] * len(folded)
                pages += [number] * len(folded)
                places += [len(spaced) - 1] * len(folded)
                runs_on += [follows] * len(folded)
        spaced.append(" ")
    text = "".join(seen)
    hyphens = [found.start() for found in _HYPHEN.finditer(text)]
    return VisibleText(
        _HYPHEN.sub("", text),
        np.delete(np.array(heights, dtype=float), hyphens),
        np.delete(np.array(pages, dtype=np.intp), hyphens),
        squeezed("".join(every)),
        "".join(spaced),
        np.delete(np.array(places, dtype=np.intp), hyphens),
        frozenset(np.flatnonzero(np.delete(np.array(runs_on, dtype=bool), hyphens)).tolist()),
    )


def _letters_on(page: Any) -> list[tuple[str, float, bool]]:
    text = page.get_textpage()
    count = text.count_chars()
    letters = [chr(min(raw.FPDFText_GetUnicode(text, each), 0x10FFFF)) for each in range(count)]
    corners = np.array([text.get_charbox(each) for each in range(count)]).reshape(count, 2, 2)
    text.close()
    shrunk = max(1.0, min(page.get_size()) / _WIDEST_PAGE, max(page.get_size()) / _LONGEST_PAGE)
    ink = _ink_of_text(page, _PIXELS_PER_POINT / shrunk)
    boxes = _in_pixels(corners, page, ink.shape)
    page.close()
    sizes = (boxes[:, 1] - boxes[:, 0]).max(axis=1, initial=0.0) / _PIXELS_PER_POINT
    is_digit = np.array([each.isdecimal() for each in letters], dtype=bool)
    is_text = np.array([each.isalnum() for each in letters], dtype=bool) & (sizes < _LARGEST_OF_TEXT)
    is_visible = _is_inked(boxes, ink) & ~(is_digit & (sizes < _SMALLEST_DIGIT))
    is_visible &= ~_is_overprinted(boxes, is_text & is_visible, ink.shape)
    return list(zip(letters, sizes.tolist(), is_visible.tolist(), strict=True))


def _ink_of_text(page: Any, scale: float) -> NDArray[np.bool_]:
    """Text that is white, clipped or covered changes no pixel."""

    def drawn() -> NDArray[np.int16]:
        return np.asarray(page.render(scale=scale, grayscale=True).to_numpy().astype(np.int16).squeeze())

    with_text = drawn()
    for each in page.get_objects([raw.FPDF_PAGEOBJ_TEXT]):
        raw.FPDFTextObj_SetTextRenderMode(each, raw.FPDF_TEXTRENDERMODE_INVISIBLE)
    return np.abs(with_text - drawn()) >= _CONTRAST


def _in_pixels(corners: NDArray[np.float64], page: Any, shape: tuple[int, ...]) -> NDArray[np.float64]:
    """By letter, first or last corner, and row or column."""
    left, bottom, right, top = page.get_bbox()
    across, down = (corners[..., 0] - left) / (right - left), (top - corners[..., 1]) / (top - bottom)
    for _ in range(page.get_rotation() // 90):
        across, down = 1 - down, across
    return np.sort(np.stack([down * shape[0], across * shape[1]], axis=-1), axis=1)


def _is_inked(boxes: NDArray[np.float64], ink: NDArray[np.bool_]) -> NDArray[np.bool_]:
    sizes = boxes[:, 1] - boxes[:, 0]
    # A letter is drawn at a whole pixel, so a thin one can lie beside its box.
    beside = sizes < _THIN
    corners = np.floor(boxes[:, 0]) - beside, np.ceil(boxes[:, 1]) + beside
    first, last = (np.clip(each, 0, ink.shape).astype(int).tolist() for each in corners)
    inked = [
        np.count_nonzero(ink[top:bottom, left:right]) for (top, left), (bottom, right) in zip(first, last, strict=True)
    ]
    return np.asarray(np.array(inked) > _LEAST_INK * sizes.prod(axis=1))


def _is_overprinted(
    boxes: NDArray[np.float64], is_text: NDArray[np.bool_], shape: tuple[int, ...]
) -> NDArray[np.bool_]:
    """The middle of a letter lies in a letter of another text. Neighbours may overlap, as a subscript does."""
    numbers, corners = np.flatnonzero(is_text), np.clip(boxes.round(), 0, None).astype(int).reshape(-1, 4).tolist()
    rows, columns = np.clip(boxes.mean(axis=1), 0, np.array(shape) - 1).astype(int).T
    found = np.zeros(len(boxes), dtype=bool)
    for order in (numbers, numbers[::-1]):
        on_top = np.full(shape, -1, dtype=np.int32)
        for number in order.tolist():
            top, left, bottom, right = corners[number]
            on_top[top:bottom, left:right] = number
        other = on_top[rows, columns]
        found |= (other >= 0) & (np.abs(other - np.arange(len(boxes))) > _NEIGHBOURS)
    return found & is_text
