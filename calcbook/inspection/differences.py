"""How a formula differs from the one that was expected, in words."""

from __future__ import annotations

from calcbook.core.spreadsheet.cells import Address
from calcbook.core.spreadsheet.formula_text import Malformed, tokens
from calcbook.core.spreadsheet.operands import Operand
from calcbook.inspection.breaks import corners_of
from calcbook.inspection.formulas import REFERENCE, Formula
from calcbook.messages import Message

_LONGEST_QUOTED = 24


def difference(formula: Formula, expected: Formula) -> Message:
    def names(reads: list[Address | Operand], others: list[Address | Operand]) -> str:
        cells = (corners_of(node) for node in reads if node not in others)
        tab = formula.at.tab
        return ", ".join(":".join(each.place.cell if each.tab == tab else str(each) for each in ends) for ends in cells)

    read, wanted = names(formula.reads, expected.reads), names(expected.reads, formula.reads)
    if read and wanted and formula.words == expected.words and sum(formula.fixed) < sum(expected.fixed):
        return Message(
            "This formula lacks a $ sign, so it reads {read} in place of {wanted}.", read=read, wanted=wanted
        )
    if read and wanted:
        return Message("This formula reads {read} in place of {wanted}.", read=read, wanted=wanted)
    if wanted:
        return Message("This formula does not read {wanted}.", wanted=wanted)
    if read:
        return Message("This formula also reads {read}.", read=read)
    own, usual = _differing_parts(formula.text, expected.text)
    if not (own or usual) or max(len(own), len(usual)) > _LONGEST_QUOTED:
        return Message("This formula has another constant, operator, function or bracket.")
    if own and usual:
        return Message("This formula has “{part}” in place of “{wanted}”.", part=own, wanted=usual)
    if usual:
        return Message("This formula lacks “{wanted}”.", wanted=usual)
    return Message("This formula also has “{part}”.", part=own)


def spelt(formula: Formula) -> list[str]:
    """Its words, with each address in full."""
    corners, words = list(formula.corners), []
    for word in formula.words:
        count = (4 if word.endswith(":") else 2) * word.startswith(REFERENCE)
        words += [f"{word}{corners[:count] or ''}"] if word not in "()" else []
        del corners[:count]
    return words


def _differing_parts(text: str, other: str) -> tuple[str, str]:
    """What is left of each without the start and the end that they share."""
    try:
        both = [[token.text for token in tokens(each) if token.sort != "space"] for each in (text, other)]
    except Malformed:
        return "", ""
    start = _shared_start(*both)
    end = _shared_start(*(words[start:][::-1] for words in both))
    own, usual = ("".join(words[start : len(words) - end]).removesuffix("(") for words in both)
    return own, usual


def _shared_start(words: list[str], others: list[str]) -> int:
    pairs = enumerate(zip(words, others, strict=False))
    return next((index for index, (one, other) in pairs if one != other), min(len(words), len(others)))
