"""Inputs, steps and what their symbols stand for."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from calcbook.core.boxes import Box
from calcbook.messages import Language
from calcbook.report.blocks import Repeated
from calcbook.report.maths import box_lines
from calcbook.report.steps import InputLine, StepLine, SymbolLine
from calcbook.word.equations import equation, in_text, symbol
from calcbook.word.grid import REST, Cell, Row, right, table
from calcbook.word.markup import Xml, joined, paragraph, parted, run, runs

_MATHS_EM = 28.0
"""The column at 12 pt, the size at which LibreOffice sets equations whatever their style says."""


def inputs(groups: Sequence[tuple[str, list[InputLine]]], language: Language) -> Xml:
    """Two columns, read downwards."""
    entries: list[InputLine | str] = []
    for heading, lines in groups:
        entries += [heading, *lines] if heading and len(groups) > 1 else lines
    half = (len(entries) + 1) // 2
    half += isinstance(entries[half - 1], str)
    pairs = itertools.zip_longest(entries[:half], entries[half:], fillvalue="")
    rows = (Row([*_input_cells(one, language), "", *_input_cells(other, language)]) for one, other in pairs)
    return table((REST, 32, 3, REST, 32), rows)


def remarks_on(line: InputLine, language: Language) -> Xml:
    said = [language("default")] * line.is_default + line.remark_boxes
    return parted(
        run(" · ", "Remark"),
        (run(each, "Remark") if isinstance(each, str) else in_text(each, language, "Remark") for each in said),
    )


def steps(lines: Sequence[StepLine], language: Language) -> Xml:
    return table((46, REST), (Row((_described(step), _worked(step, language))) for step in lines))


def labelled_formulas(formulas: Sequence[tuple[str, str, Box]], language: Language) -> Xml:
    """Each is its label, its symbol and its right side."""

    def typeset(name: str, box: Box) -> Xml:
        return joined(equation(line, language) for line in box_lines(name, [box], language, _MATHS_EM))

    return table((46, REST), (Row((label, Cell(paragraphs=typeset(name, box)))) for label, name, box in formulas))


def symbols(lines: Sequence[SymbolLine]) -> Xml:
    return paragraph("Legend", _symbol_list(lines))


def repeated(content: Repeated) -> Xml:
    return paragraph("Note", run(f"{content.heading}: ", "Strong"), _symbol_list(content.results))


def _input_cells(line: InputLine | str, language: Language) -> list[Cell]:
    if isinstance(line, str):
        return [Cell(run(line, "Label"), span=2)]
    remarks = remarks_on(line, language)
    aside = runs(run(" (", "Remark"), remarks, run(")", "Remark")) if remarks else ""
    if line.is_long:
        return [Cell(runs(f"{line.description}: {line.value}", aside), span=2)]
    value = ("" if line.unit == "°" else " ").join(filter(None, (line.value, line.unit)))
    return [Cell(runs(line.description, aside)), right(parted("\xa0=\xa0", (symbol(line.symbol_name), value)))]


def _described(step: StepLine) -> Cell:
    words = f"({step.number}) {step.description}" if step.number else step.description
    remark = paragraph("TableRemark", step.remark) if step.remark else ""
    return Cell(run(words, "Strong" if step.is_headline else ""), paragraphs=remark)


def _worked(step: StepLine, language: Language) -> Cell:
    lines = [] if step.answer else [equation(line, language) for line in step.box_lines(_MATHS_EM)]
    if step.is_from_solver and not step.answer:
        lines.append(paragraph("TableRemark", language("from the solver")))
    if step.reason_boxes:
        reasons = parted("; ", (in_text(each, language) for each in step.reason_boxes))
        lines.append(paragraph("TableRemark", language("since"), " ", reasons))
    return Cell(run(step.answer, "Label"), paragraphs=joined(lines))


def _symbol_list(lines: Sequence[SymbolLine]) -> Xml:
    return runs(parted("; ", map(_meaning, lines)), ".")


def _meaning(line: SymbolLine) -> Xml:
    value = ("" if line.unit == "°" else "\xa0").join(filter(None, (line.value, line.unit))) if line.value else ""
    named = parted(" ", (line.description, symbol(line.box)))
    return parted("\xa0=\xa0" if line.box.base else ": ", (named, value))
