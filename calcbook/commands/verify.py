"""calcbook verify"""

from __future__ import annotations

from pathlib import Path

import click

from calcbook.commands._language import language_option, terminal_language


@click.command("verify")
@click.argument("reports", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "--trust",
    multiple=True,
    metavar="CA.pem",
    type=click.Path(path_type=Path),
    help="Require every signer to be confirmed by a certificate in this file. May be repeated.",
)
@click.option(
    "--recalculate",
    is_flag=True,
    help="Run the attached workbook, give the design's verdict, and compare with the attached results and the pages.",
)
@language_option
def command(reports: tuple[Path, ...], trust: tuple[Path, ...], recalculate: bool) -> None:
    """Check that reports are unchanged, and list who signed them."""
    from calcbook.commands._terminal import progress_bar, say, say_lines
    from calcbook.issuing import report_in
    from calcbook.verifying import verify_report

    for path in reports:
        report_in(path)  # A mistyped name is told before a long calculation.
    passed, language = True, terminal_language()
    for path in reports:
        with progress_bar() as progress:
            verified = verify_report(path, language, trust=trust, recalculate=recalculate, progress=progress)
        say(f"{path}: {verified.verdict}")
        say_lines(verified.lines)
        passed &= verified.passed
    raise SystemExit(0 if passed else 1)
