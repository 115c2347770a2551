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

_COMMANDS = ("new", "run", "check", "list", "explain", "import", "sign", "verify", "diff", "key")
_REFUSED, _OUR_FAULT, _INTERRUPTED = 2, 3, 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for module in (f"calcbook.commands.{cmd_name}", f"calcbook.commands.{cmd_name}_"):
            if cmd_name in _COMMANDS and find_spec(module):
                command: click.Command = import_module(module).command
                return command
        return None

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
            raise
        except (KeyboardInterrupt, click.Abort):
            click.echo("Stopped. No file is left half written.", err=True)
            ctx.exit(_INTERRUPTED)
        except Exception as error:
            ctx.exit(_report(error))


def _report(error: Exception) -> int:
    from calcbook.commands._terminal import fault_text, say_refused, say_unwritten
    from calcbook.core.errors import InputError
    from calcbook.files import OutputError
    from calcbook.messages import Language

    if isinstance(error, InputError):
        tell = say_unwritten if isinstance(error, OutputError) else say_refused
        tell([problem.in_language(Language(error.language or "en")) for problem in error.problems])
        return _REFUSED
    if os.environ.get("CALCBOOK_DEBUG"):
        raise error
    click.echo(fault_text(error), err=True)
    return _OUR_FAULT


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(VERSION, prog_name="calcbook")
def calcbook() -> None:
    """Hydraulic and heating calculations: an Excel workbook in, a live workbook and a signed report out.

    \b
    To start:  calcbook new --example first -o first.xlsx
               calcbook run first.xlsx
    """


def collect_garbage_seldom() -> None:
    """A report makes millions of small objects that all stay in use, and searching them takes a quarter of a run."""
    gc.set_threshold(100_000, 50, 100)
    atexit.register(gc.freeze)


def main() -> None:
    collect_garbage_seldom()
    for stream in (sys.stdout, sys.stderr):
        # A legacy Windows console cannot show every character, which is no reason to fail.
        if isinstance(stream, io.TextIOWrapper) and "utf" not in (stream.encoding or "").lower():
            from calcbook.commands._terminal import PLAIN_SPELLING

            stream.reconfigure(errors=PLAIN_SPELLING)
    calcbook(prog_name="calcbook")
