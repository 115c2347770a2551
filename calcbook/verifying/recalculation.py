"""A report against what its attached workbook gives now."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.comparison import recalculation_differences
from calcbook.core.errors import InputError
from calcbook.core.run import Progress
from calcbook.lines import Line
from calcbook.messages import Language
from calcbook.signing import SigningError
from calcbook.signing.attachments import workbook_and_results

_MOST_DIFFERENCES = 50


@dataclass(frozen=True)
class Recalculated:
    objection: str
    """The verdict on the report, unless the report is confirmed."""
    lines: list[Line]


def recalculated(pdf: bytes, language: Language, progress: Progress | None = None) -> Recalculated:
    try:
        name, workbook, results = workbook_and_results(pdf)
        differences = [language(each) for each in recalculation_differences(workbook, name, results)]
    except SigningError as error:
        differences = [language(error.fault)]
    except InputError as error:
        differences = [language("The attached workbook is refused. {problem}", problem=each) for each in error.problems]
    if not differences:
        return Recalculated(
            "", [Line(language("recalculated: the attached {file} gives the attached results.", file=name))]
        )
    lines = [Line(language("Calculating again does not give the attached results:"), language("FAILED"), "failed")]
    lines += [Line(each, depth=2) for each in differences[:_MOST_DIFFERENCES]]
    if len(differences) > _MOST_DIFFERENCES:
        lines.append(Line(language("… and {count} more.", count=len(differences) - _MOST_DIFFERENCES), depth=2))
    return Recalculated(language("unchanged since it was sealed, but NOT ACCEPTED."), lines)
