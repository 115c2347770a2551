"""calcbook sign"""

from __future__ import annotations

from pathlib import Path

import click

from calcbook.commands._language import language_option, terminal_language
from calcbook.signing import ROLES


@click.command("sign")
@click.argument("report", type=click.Path(path_type=Path))
@click.option("--role", required=True, type=click.Choice(ROLES, case_sensitive=False), help="The box to sign in.")
@click.option("--key", "key_file", required=True, type=click.Path(path_type=Path), help="Your .p12 or .pfx file.")
@click.option("--timestamp", metavar="URL", help="An RFC 3161 timestamp server. Without a server, nothing goes online.")
@click.option("-o", "--output", type=click.Path(path_type=Path), help="Write to this file, and leave REPORT as it is.")
@language_option
def command(report: Path, role: str, key_file: Path, timestamp: str | None, output: Path | None) -> None:
    """Add your signature to a report.

    Earlier signatures stay valid. The key's password is asked for, or read from CALCBOOK_KEY_PASSWORD.
    """
    from calcbook.commands._keys import password
    from calcbook.commands._terminal import say_lines
    from calcbook.issuing import sign_report

    signed = sign_report(report, role, key_file, password, terminal_language(), timestamp_url=timestamp, output=output)
    say_lines(signed.lines)
