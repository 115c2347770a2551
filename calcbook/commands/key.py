"""calcbook key"""

from __future__ import annotations

from functools import partial
from pathlib import Path

import click

from calcbook.commands._language import language_option, terminal_language


@click.group("key")
@language_option
def command() -> None:
    """Make a personal signing key, or show a key's fingerprint."""


@command.command("new")
@click.option("--name", required=True, help="Your name, as it will appear in the signature.")
@click.option("--organisation", default="", help="Your firm.")
@click.option("--email", default="", help="Your e-mail address.")
@click.option("--years", type=click.IntRange(1, 30), default=5, show_default=True, help="How long the key is valid.")
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path), help="The .p12 file to make.")
@language_option
def new(name: str, organisation: str, email: str, years: int, output: Path) -> None:
    """Make a self-signed key, and a file with its public certificate.

    The key's password is asked for, or read from CALCBOOK_KEY_PASSWORD.
    """
    from calcbook.commands._keys import password
    from calcbook.commands._terminal import say_lines
    from calcbook.issuing import make_key

    asked = partial(password, is_new=True)
    made = make_key(output, name, asked, terminal_language(), organisation=organisation, email=email, years=years)
    say_lines(made.lines)


@command.command("show")
@click.argument("key_file", required=False, type=click.Path(path_type=Path))
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), help="Write the key's public certificate to this PEM file."
)
@language_option
def show(key_file: Path | None, output: Path | None) -> None:
    """Show a personal key. With no file, show the key that seals your reports."""
    from calcbook.commands._keys import password
    from calcbook.commands._terminal import say_lines
    from calcbook.issuing import show_key

    say_lines(show_key(key_file, password, terminal_language(), output=output).lines)
