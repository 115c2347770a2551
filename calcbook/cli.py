"""The command line. Exit status: 0 all is well; 1 a check, claim or signature fails; 2 input refused; 3 our fault."""

from __future__ import annotations

import atexit
import gc
import io
import os
import sys
from importlib import import_module
from importlib.util import find_spec

import click

from calcbook._version import VERSION
from calcbook.commands._language import language_option, note_language, terminal_language, with_translated_help
from calcbook.garbage import WHILE_CALCULATING, WHILE_WRITING, spare_what_is_loaded

_COMMANDS = ("app", "new", "run", "check", "inspect", "list", "explain", "import", "sign", "verify", "diff", "key")
_REFUSED, _OUR_FAULT, _INTERRUPTED = 2, 3, 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for module in (f"calcbook.commands.{cmd_name}", f"calcbook.commands.{cmd_name}_"):
            if cmd_name in _COMMANDS and find_spec(module):
                command: click.Command = import_module(module).command
                return with_translated_help(command)
        return None

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        note_language(ctx, args)
        return super().parse_args(ctx, args)

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        click.Group.format_help(with_translated_help(self), ctx, formatter)

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        super().format_help_text(ctx, formatter)
        language = terminal_language()
        with formatter.section(language("To start")):
            formatter.write_text("calcbook new --example first -o first.xlsx")
            formatter.write_text("calcbook run first.xlsx")

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
            raise
        except (KeyboardInterrupt, click.Abort):
            language = terminal_language()
            click.echo(language("Stopped. No file is left half written."), err=True)
            ctx.exit(_INTERRUPTED)
        except Exception as error:
            ctx.exit(_report(error))


def _report(error: Exception) -> int:
    from calcbook.commands._terminal import fault_text, say_refused, say_unwritten
    from calcbook.core.errors import InputError
    from calcbook.files import OutputError

    if isinstance(error, InputError):
        tell = say_unwritten if isinstance(error, OutputError) else say_refused
        language = terminal_language(error.language)
        tell([problem.in_language(language) for problem in error.problems], language)
        return _REFUSED
    if os.environ.get("CALCBOOK_DEBUG"):
        raise error
    click.echo(fault_text(error, terminal_language()), err=True)
    return _OUR_FAULT


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(VERSION, prog_name="calcbook")
@language_option
def calcbook() -> None:
    """Hydraulic and heating calculations: an Excel workbook in, a live workbook and a signed report out."""


def collect_garbage_seldom(new_objects: int = WHILE_CALCULATING) -> None:
    gc.set_threshold(new_objects, 50, 100)
    atexit.register(gc.freeze)


def main() -> None:
    collect_garbage_seldom(WHILE_WRITING)
    spare_what_is_loaded()
    for stream in (sys.stdout, sys.stderr):
        # A legacy Windows console cannot show every character, which is no reason to fail.
        if isinstance(stream, io.TextIOWrapper) and "utf" not in (stream.encoding or "").lower():
            from calcbook.commands._terminal import PLAIN_SPELLING

            stream.reconfigure(errors=PLAIN_SPELLING)
    calcbook(prog_name="calcbook")
