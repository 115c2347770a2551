"""Asking for the password of a key."""

from __future__ import annotations

import os
import sys

import click

from calcbook.commands._language import terminal_language
from calcbook.messages import Message
from calcbook.signing import SigningError

PASSWORD_VARIABLE = "CALCBOOK_KEY_PASSWORD"


def password(*, is_new: bool = False) -> str:
    """Never from an argument, which other users and the shell's history would see."""
    if (given := os.environ.get(PASSWORD_VARIABLE)) is not None:
        return given
    language = terminal_language()
    question = language("Password of the key")
    if sys.stdin.isatty():
        return str(
            click.prompt(question, "", hide_input=True, confirmation_prompt=is_new, show_default=False, err=True)
        )
    click.echo(f"{question}:", err=True)
    if answer := sys.stdin.readline():
        return answer.rstrip("\r\n")
    remedy = Message("Run this in a terminal, or set {name}.", name=PASSWORD_VARIABLE)
    raise SigningError(Message("No password was given."), remedy)
