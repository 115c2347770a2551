"""calcbook run"""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import click

from calcbook.commands import _options


@click.command("run")
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
@_options.output_folder
@_options.no_pdf
@click.option("--word", is_flag=True, help="Also write the report as an editable Word file, which is not sealed.")
@click.option("--dxf", is_flag=True, help="Also write each profile and each network plan as a DXF drawing.")
@click.option("--brief", is_flag=True, help="Leave the appendix out of the PDF and the Word file.")
@click.option("--language", help="en or sq. By default, the language on the Project sheet.")
@click.option(
    "--style", type=click.Path(exists=True, path_type=Path), help="Your firm's CSS file, or folder of templates."
)
@click.option("--strict", is_flag=True, help="Exit with 1 also if a check could not be made for lack of data.")
def command(
    files: tuple[Path, ...],
    output: Path,
    no_pdf: bool,
    word: bool,
    dxf: bool,
    brief: bool,
    language: str | None,
    style: Path | None,
    strict: bool,
) -> None:
    """Calculate workbooks, or folders of them, and write the outputs.

    Each workbook gives a filled workbook, a web page, a sealed PDF and a JSON file.
    """
    from calcbook.commands._batch import attempts, plan, summary_of
    from calcbook.commands._language import terminal_language
    from calcbook.commands._terminal import progress_bar, say, say_refused, say_remarks, say_unwritten
    from calcbook.jobs import Job
    from calcbook.messages import Language

    like = Job(Path(), output, pdf=not no_pdf, language=language, style=style, word=word, dxf=dxf, brief=brief)
    jobs = plan(files, replace(like, terminal_language=terminal_language().code))
    with progress_bar() as progress:
        finished = attempts(jobs, progress)
    for attempt in finished:
        source, spoken = str(attempt.job.source), Language(attempt.language)
        if attempt.is_unwritten:
            say_unwritten(attempt.problems, spoken, source)
        elif attempt.problems:
            say_refused(attempt.problems, spoken, source)
        elif attempt.done is None:
            say(f"{source}: {attempt.fault}", err=True)
        else:
            say(f"{source}: {attempt.summary}")
            say_remarks(attempt.done.remarks, attempt.done.notices, spoken, attempt.done.files)
    if len(finished) > 1:
        say(summary_of(finished, terminal_language()))
    raise SystemExit(max(attempt.status(strict=strict) for attempt in finished))
