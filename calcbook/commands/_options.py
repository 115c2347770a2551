"""Options that several commands share."""

from __future__ import annotations

from pathlib import Path

import click

output_folder = click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    default="reports",
    show_default=True,
    help="Folder for the outputs.",
)
no_pdf = click.option("--no-pdf", is_flag=True, help="Do not write the PDF. The PDF takes the most time.")
