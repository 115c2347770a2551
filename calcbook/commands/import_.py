"""calcbook import"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from calcbook.commands._language import terminal_language


@click.command("import")
@click.argument("model", metavar="FILE", type=click.Path(path_type=Path))
@click.option("-o", "--output", type=click.Path(path_type=Path), help="The workbook to write. By default, NAME.xlsx.")
@click.option("--language", help="en or sq.")
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
@click.option("--columns", help="What each column of a survey contains, such as name,chainage,level or PENZD.")
@click.option("--decimal-mark", type=click.Choice(["point", "comma"]), help="The same as in the survey file.")
@click.option("--chainage-unit", type=click.Choice(["m", "km"]), help="The same as in the survey file.")
@click.option("--encoding", help="The encoding of the survey, such as windows-1250.")
@click.option("--sheet", help="The sheet that contains the survey.")
@click.option("--reverse", is_flag=True, help="Start from the last point of the survey.")
@click.option("--into", help="A project template, or a workbook to copy, whose pipeline takes the survey.")
@click.option("--tab", help="The pipeline that takes the survey, where there are several.")
def command(model: Path, output: Path | None, language: str | None, force: bool, **on_survey: Any) -> None:
    """Turn a survey or an EPANET model into a workbook.

    A survey (.csv, .txt, .xlsx, .xls or .ods) gives a pipeline. Each of its points has a chainage and a level, or an
    easting, a northing and a level.

    An EPANET model (.inp) gives a network in metric units. Patterns, curves, controls and rules are kept.
    A model with a duration also gets a sheet that follows it through that period.
    """
    from calcbook.commands._terminal import say
    from calcbook.files import read_input
    from calcbook.importing import import_model, import_survey, is_survey
    from calcbook.messages import Message

    spoken = terminal_language()
    data = read_input(model, Message("Choose a survey or an EPANET input file."))
    if is_survey(model, data, has_options=any(on_survey.values())):
        path, said = import_survey(model, data, output, language, force=force, **on_survey)
        last = Message('Wrote {file}. Fill it in, and then run it with: calcbook run "{file}"', file=str(path))
    else:
        path, said = import_model(model, data, output, language, force=force)
        last = Message('Wrote {file}. Run it with: calcbook run "{file}"', file=str(path))
    for message in (*said, last):
        say(spoken(message))
