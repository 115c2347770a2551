"""calcbook inspect"""

from __future__ import annotations

from pathlib import Path

import click

from calcbook.commands import _options
from calcbook.commands._language import terminal_language


@click.command("inspect")
@click.argument("file", type=click.Path(path_type=Path))
@_options.output_folder
@_options.no_pdf
@click.option("--language", help="en or sq.")
def command(file: Path, output: Path, no_pdf: bool, language: str | None) -> None:
    """Find mistakes in any spreadsheet, and print its formulas.

    The file (.xlsx, .xlsm, .xls or .ods) needs no preparation, and is not changed. Each finding is one line that starts
    with its cell. The exit status is 1 if there is a finding.
    """
    from calcbook.commands._terminal import progress_bar, say, say_remarks
    from calcbook.inspection import inspect_file

    spoken = terminal_language()
    with progress_bar() as progress:
        done = inspect_file(file, output, language=language or spoken.code, pdf=not no_pdf, progress=progress)
    for finding in done.findings:
        say(finding.line)
    say(f"{file}: {' '.join(done.summary)}")
    for each in done.intended:
        say(f"  {spoken('PROBABLY INTENDED')}  {each.line}")
    for gap in done.not_examined:
        say(f"  {spoken('NOT EXAMINED')}  {gap}")
    say_remarks((), done.notices, spoken, done.files)
    raise SystemExit(1 if done.findings else 0)
