"""Saying things in a terminal, whatever it can show."""

from __future__ import annotations

import codecs
import re
import sys
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import click

PLAIN_SPELLING = "calcbook-plain"
"""An encoding error handler that spells a character out, rather than failing or printing a question mark."""

_SPELLINGS = {
    "≤": "<=", "≥": ">=", "−": "-", "–": "-", "—": "-", "“": '"', "”": '"', "’": "'", "·": "*", "×": "x", "√": "sqrt",
    "→": "->", "…": "...", "°": "deg", "‰": "permille", "•": "*", "⁻": "-", "λ": "lambda",
}  # fmt: skip
_MOST_PROBLEMS = 200


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    name = unicodedata.name(character, "")
    greek = name.rpartition(" ")[2] if name.startswith("GREEK") else ""
    bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    spelled = _SPELLINGS.get(character) or (greek.title() if "CAPITAL" in name else greek.lower()) or bare
    return spelled or "?", error.start + 1


codecs.register_error(PLAIN_SPELLING, _spell)


def say(text: str, *, err: bool = False) -> None:
    """Control characters from a cell are dropped, lest they steer the terminal."""
    click.echo(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text), err=err)


def say_remarks(remarks: Sequence[tuple[str, str]], notices: Sequence[str]) -> None:
    labels = {"failed": "FAILED ", "warning": "warning", "claim": "CLAIM  ", "advice": " " * 7, "unmade": "NOT CHECKED"}
    for level, text in remarks:
        say(f"  {labels[level]}  {text}")
    for notice in notices:
        say(f"  notice   {notice}")


def say_refused(problems: Sequence[str], source: str = "") -> None:
    count = f"{len(problems)} problems" if len(problems) > 1 else "1 problem"
    say(f"{source or 'The input'} is refused, with {count}:", err=True)
    for problem in problems[:_MOST_PROBLEMS]:
        say(f"  {problem}", err=True)
    if len(problems) > _MOST_PROBLEMS:
        say(f"  … and {len(problems) - _MOST_PROBLEMS} more.", err=True)


def say_unwritten(problems: Sequence[str], source: str = "") -> None:
    say(f"{source}{': ' * bool(source)}Nothing was written. {' '.join(problems)}", err=True)


def fault_text(error: BaseException) -> str:
    from calcbook.files import is_disk_full

    if is_disk_full(error):
        return f"Nothing was written, because a disk is full ({error}). Free some space, also in the temporary folder."
    return (
        f"calcbook failed through a fault of its own ({type(error).__name__}: {error}). Your input is unchanged. "
        "Please report it with the workbook; setting CALCBOOK_DEBUG=1 shows where it happened."
    )


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """A bar that appears once something reports progress, and only in a terminal."""
    if not sys.stderr.isatty():
        yield lambda task, share: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeRemainingColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
        bar = progress.add_task("", total=1, visible=False)
        yield lambda task, share: progress.update(bar, description=task, completed=share, visible=share < 1)
