"""calcbook run"""

from __future__ import annotations

from pathlib import Path

import click


@click.command("run")
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    default="reports",
    show_default=True,
    help="Folder for the outputs.",
)
@click.option("--no-pdf", is_flag=True, help="Leave out the signed PDF, which takes the longest.")
@click.option("--language", help="en or sq. Otherwise that of the Project sheet.")
@click.option(
    "--style", type=click.Path(exists=True, path_type=Path), help="Your firm's CSS file, or folder of templates."
)
@click.option("--strict", is_flag=True, help="Exit with 1 also if a check could not be made for lack of data.")
def command(
    files: tuple[Path, ...], output: Path, no_pdf: bool, language: str | None, style: Path | None, strict: bool
) -> None:
    """Calculate workbooks, or folders of them, and write the outputs.

    Each gives a filled workbook, a web page, a signed PDF and a JSON file.
    """
    from calcbook.commands._batch import STANDINGS, attempts, plan
    from calcbook.commands._terminal import progress_bar, say, say_refused, say_remarks, say_unwritten
    from calcbook.jobs import Job

    jobs = plan(files, Job(Path(), output, pdf=not no_pdf, language=language, style=style))
    with progress_bar() as progress:
        finished = attempts(jobs, progress)
    for attempt in finished:
        source = str(attempt.job.source)
        if attempt.is_unwritten:
            say_unwritten(attempt.problems, source)
        elif attempt.problems:
            say_refused(attempt.problems, source)
        elif attempt.done is None:
            say(f"{source}: {attempt.fault}", err=True)
        else:
            say(f"{source}: {attempt.summary}")
            say_remarks(attempt.done.remarks, attempt.done.notices)
            for file in attempt.done.files:
                say(f"  wrote    {file}")
    if len(finished) > 1:
        standings = [attempt.standing for attempt in finished]
        counts = ", ".join(f"{standings.count(each)} {each}" for each in STANDINGS if each in standings)
        say(f"{len(finished)} workbooks: {counts}.")
    raise SystemExit(max(attempt.status(strict=strict) for attempt in finished))
