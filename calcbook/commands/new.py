"""calcbook new"""

from __future__ import annotations

from pathlib import Path

import click

from calcbook.commands._language import terminal_language


@click.command("new")
@click.argument("kinds", nargs=-1)
@click.option("--example", help="An example project, filled in.")
@click.option("--into", type=click.Path(path_type=Path), help="Add the sheets to a copy of this workbook.")
@click.option("-o", "--output", type=click.Path(path_type=Path), help="The workbook to write. By default, NAME.xlsx.")
@click.option("--language", help="en or sq.")
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
def command(
    kinds: tuple[str, ...],
    example: str | None,
    into: Path | None,
    output: Path | None,
    language: str | None,
    force: bool,
) -> None:
    """Write a blank workbook, or an example.

    KINDS are kinds of calculation or linked project templates: see calcbook list.

    To review someone's spreadsheet, give its file name with --into. That file is never changed.
    """
    from calcbook.commands._terminal import say
    from calcbook.jobs import write_new

    if into is not None:
        if example:
            raise click.UsageError("--into takes kinds or templates, and no --example.")
        _add(kinds, into, output or Path(f"{into.stem}-review.xlsx"), language, force)
        return
    path = output or Path(f"{example or next(iter(kinds), 'new')}.xlsx")
    write_new(path, kinds, example, language, force=force)
    spoken = terminal_language()
    if example:
        say(spoken('Wrote {file}. Run it with: calcbook run "{file}"', file=str(path)))
    else:
        say(spoken('Wrote {file}. Fill it in, and then run it with: calcbook run "{file}"', file=str(path)))


def _add(kinds: tuple[str, ...], theirs: Path, path: Path, language: str | None, force: bool) -> None:
    from calcbook.adding import write_into
    from calcbook.commands._terminal import say, say_remarks

    spoken = terminal_language()
    added = write_into(theirs, path, kinds, language, force=force, spoken=spoken)
    say(spoken("Wrote {file}, with the new sheets {tabs}.", file=str(path), tabs=", ".join(added.tabs)))
    say_remarks([], added.notices, spoken)
    say(spoken("For each input and each claim, type = and click the cell that has the figure."))
    say(spoken('Then run: calcbook check "{file}"', file=str(path)))
