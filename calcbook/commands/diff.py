"""calcbook diff"""

from __future__ import annotations

from pathlib import Path

import click

from calcbook.commands._language import language_option, terminal_language


@click.command("diff")
@click.argument("old", type=click.Path(path_type=Path))
@click.argument("new", type=click.Path(path_type=Path))
@click.option("--all", "every_row", is_flag=True, help="List every row of long tables.")
@click.option("--keys", "by_keys", is_flag=True, help="Print keys in place of descriptions.")
@language_option
def command(old: Path, new: Path, every_row: bool, by_keys: bool) -> None:
    """Compare two revisions: inputs, results and checks.

    Each revision is a workbook, a PDF report or a JSON file. The exit status is 1 if a check newly fails.
    """
    from calcbook.commands._terminal import say, say_lines
    from calcbook.revisions import compare_revisions

    compared = compare_revisions(old, new, terminal_language(), every_row=every_row, by_keys=by_keys)
    say_lines(compared.lines)
    say(compared.summary)
    raise SystemExit(0 if compared.passed else 1)
