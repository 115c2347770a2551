"""calcbook check"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from calcbook.commands._language import terminal_language

if TYPE_CHECKING:
    from collections.abc import Iterator

    from calcbook.audit import Judged, Review
    from calcbook.messages import Language

_LISTED_ROWS = 12


@click.command("check")
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--tolerance",
    type=click.FloatRange(0, 100),
    help="In per cent. By default, the value on the Project sheet is used, or else 1.",
)
@click.option("--all", "every_row", is_flag=True, help="List every row of long columns, not only their counts.")
@click.option("--language", help="en or sq. By default, the language on the Project sheet.")
@click.option("--strict", is_flag=True, help="Exit with 1 also if a design check could not be made for lack of data.")
def command(file: Path, tolerance: float | None, every_row: bool, language: str | None, strict: bool) -> None:
    """Give the verdict on each claimed figure of a workbook.

    Type the consultant's inputs as values, and their results under "claimed". No file is written.
    """
    from dataclasses import replace

    from calcbook import jobs
    from calcbook.commands._terminal import progress_bar, say, say_remarks

    project = jobs.read(file)
    spoken = jobs.language_named(language or terminal_language(project.details.language).code)
    if tolerance is not None:
        project.details = replace(project.details, tolerance=tolerance / 100)
    with progress_bar() as progress:
        work = jobs.calculated(project, progress=progress, language=spoken)
    if work.review is not None:
        for line in (*_verdicts(work.review, spoken, every_row), *_findings(work.review, spoken)):
            say(line)
    elif work.results.unchecked_claims:
        say(spoken("Claims that could not be checked: {count}.", count=work.results.unchecked_claims))
    else:
        say(spoken("The workbook has no claimed figure. Type the figures to check in the column “claimed”."))
    remarks = [remark for remark in jobs.remarks_on(work, spoken) if remark[0] != "claim"]
    say_remarks(remarks, [spoken(notice) for notice in work.results.notices], spoken)
    raise SystemExit(int(not work.document["passed"] or (strict and work.results.tally.unmade > 0)))


def _verdicts(review: Review, language: Language, every_row: bool) -> Iterator[str]:
    lines: list[tuple[str, ...]] = []
    for claims in review.by_value():
        if len(claims) > _LISTED_ROWS and not every_row:
            variable = claims[0].variable
            lines.append((f"{variable.tab}.{variable.key}", "", "", "", review.tally(claims, language)))
        else:
            lines += [(*_figures(claim, language), review.verdict_on(claim, language)) for claim in claims]
    lines.insert(0, ("", language("Claimed"), language("Calculated"), language("Deviation"), language("Verdict")))
    widths = [max(len(line[column]) for line in lines) for column in range(4)]
    for name, *figures, verdict in lines:
        cells = (figure.rjust(width) for figure, width in zip(figures, widths[1:], strict=True))
        yield "  ".join((name.ljust(widths[0]), *cells, verdict))
    yield ""
    yield review.outcome(language)


def _figures(claim: Judged, language: Language) -> tuple[str, ...]:
    return language(claim.name), claim.claimed_in(language), claim.ours_in(language), claim.deviation_in(language)


def _findings(review: Review, language: Language) -> Iterator[str]:
    for number, finding in enumerate(review.findings, 1):
        yield ""
        yield f"{number}. {finding.title(language)}"
        yield f"   {finding.statement(language)}"
        yield from (f"   - {text}" for text in finding.explanations(language))
        yield from (f"   {text}" for text in finding.consequences(language))
