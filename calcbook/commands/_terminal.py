"""Saying things in a terminal, whatever it can show."""

from __future__ import annotations

import codecs
import re
import sys
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path

import click

from calcbook.lines import Line
from calcbook.messages import Language, Plural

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


def say_aligned(*lines: tuple[str, str], indent: int = 2) -> None:
    """Each a label and its text."""
    width = max(len(label) for label, _ in lines)
    for label, text in lines:
        say(f"{' ' * indent}{label:<{width}}  {text}")


def say_lines(lines: Sequence[Line]) -> None:
    for (depth, is_labelled), neighbours in groupby(lines, lambda line: (line.depth, bool(line.label))):
        if is_labelled:
            say_aligned(*((line.label, line.text) for line in neighbours), indent=2 * depth)
        else:
            for line in neighbours:
                say("  " * depth + line.text)


def say_remarks(
    remarks: Sequence[tuple[str, str]], notices: Sequence[str], language: Language, files: Sequence[Path] = ()
) -> None:
    labels = {"failed": language("FAILED"), "warning": language("warning"), "claim": language("CLAIM"), "advice": ""}
    labels |= {"notice": language("notice"), "file": language("wrote")}
    width = max(map(len, labels.values()))
    labels["unmade"] = language("NOT CHECKED")
    for level, text in (*remarks, *(("notice", each) for each in notices), *(("file", str(each)) for each in files)):
        say(f"  {labels[level]:<{width}}  {text}")


def say_refused(problems: Sequence[str], language: Language, source: str = "") -> None:
    if source:
        heading = Plural("{file} is refused, with {count} problem:", "{file} is refused, with {count} problems:")
    else:
        heading = Plural("The input is refused, with {count} problem:", "The input is refused, with {count} problems:")
    say(language(heading, file=source, count=len(problems)), err=True)
    for problem in problems[:_MOST_PROBLEMS]:
        say(f"  {problem}", err=True)
    if len(problems) > _MOST_PROBLEMS:
        say("  " + language("… and {count} more.", count=len(problems) - _MOST_PROBLEMS), err=True)


def say_unwritten(problems: Sequence[str], language: Language, source: str = "") -> None:
    say(f"{source}{': ' * bool(source)}{language('Nothing was written.')} {' '.join(problems)}", err=True)


def fault_text(error: BaseException, language: Language) -> str:
    from calcbook.files import is_disk_full

    if is_disk_full(error):
        return language(
            "Nothing was written, because a disk is full ({error}). Free some space, also in the temporary folder.",
            error=str(error),
        )
    return language(
        "calcbook failed because of an error in the program ({error}). Your input is unchanged. Please report the "
        "error and send the workbook. Setting CALCBOOK_DEBUG=1 shows where it happened.",
        error=f"{type(error).__name__}: {error}",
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
