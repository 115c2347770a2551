"""Example projects and linked project templates, kept as reviewable TOML."""

from __future__ import annotations

import csv
import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Any

from calcbook.core.described import described_project
from calcbook.core.described_cells import give_formulas, own_sheet
from calcbook.core.project import Chapter, Details, Picture, Project, Revision
from calcbook.examples.translating import translated
from calcbook.messages import Language

_EXAMPLES = Path(__file__).parent / "projects"
_TEMPLATES = Path(__file__).parent / "templates"


def example_names() -> list[str]:
    return sorted(path.stem for path in _EXAMPLES.glob("*.toml"))


def template_names() -> list[str]:
    return sorted(path.stem for path in _TEMPLATES.glob("*.toml"))


def example(name: str) -> Project:
    return _load(_EXAMPLES / f"{name}.toml")


def original_of(name: str) -> str | None:
    """The example that this one is a translation of."""
    return tomllib.loads((_EXAMPLES / f"{name}.toml").read_text(encoding="utf-8")).get("translation_of")


def template(name: str) -> Project:
    """Sheets that hold only their links and choices."""
    return _load(_TEMPLATES / f"{name}.toml")


def _load(path: Path) -> Project:
    described = tomllib.loads(path.read_text(encoding="utf-8"))
    if "translation_of" in described:
        return replace(
            translated(example(described["translation_of"]), Language(described["language"])), name=path.stem
        )
    for sheet in described["sheets"].values():
        if isinstance(profile := sheet.get("profile"), dict):
            sheet["profile"] = _surveyed(path.parent / profile["survey"], profile["first_row"])
    project = described_project(described["sheets"], _details(described.get("project", {}), path.parent))
    for tab, sheet in described.get("own_sheets", {}).items():
        project.source.sheets[tab] = own_sheet(tab, sheet["rows"])
    for typed in project.sheets:
        if typed.tab not in project.source.sheets and (cells := give_formulas(typed)):
            project.source.sheets[typed.tab] = cells
    project.name = path.stem
    return project


def _surveyed(path: Path, first_row: dict[str, str]) -> list[dict[str, str]]:
    first, *others = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    return [first | first_row, *others]


def _details(described: dict[str, Any], folder: Path) -> Details:
    def picture(entry: dict[str, str]) -> Picture:
        return Picture((folder / entry["file"]).read_bytes(), entry.get("caption", ""))

    def chapter(entry: dict[str, Any]) -> Chapter:
        pictures = tuple(map(picture, entry.get("pictures", ())))
        text = entry.get("text", "").strip()
        return Chapter(entry.get("title", ""), text, pictures, entry.get("closing", False), entry.get("within", ""))

    structured: dict[str, Any] = {
        "revisions": tuple(Revision(**entry) for entry in described.get("revisions", ())),
        "chapters": tuple(map(chapter, described.get("chapters", ()))),
        "logo": picture(described["logo"]) if "logo" in described else None,
    }
    return Details(**described | structured)
