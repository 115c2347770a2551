"""Filling the page's templates. They escape everything, so file names and cell texts stay text."""

from __future__ import annotations

import os
import time
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import jinja2
from starlette.requests import Request

from calcbook import examples
from calcbook._version import VERSION
from calcbook.app import folder, forms
from calcbook.app.desk import Desk
from calcbook.core.registry import Kind, all_kinds
from calcbook.examples.translating import translated
from calcbook.explanation import subject_title
from calcbook.messages import Language, Message, languages
from calcbook.report.page import UNPRINTABLE
from calcbook.signing import ROLES, field_title

LANGUAGE_COOKIE = "calcbook-language"
_OWN_NAMES = {"en": "English", "sq": "Shqip"}
_TEMPLATE_TITLES = {
    "water-supply": Message("Water supply scheme"),
    "pumping-main": Message("Pumping main"),
    "hydropower": Message("Hydropower plant"),
    "hydropower-surge-tank": Message("Hydropower plant with a surge tank"),
    "district-heating": Message("District heating network"),
}


def language_of(request: Request) -> Language:
    """The one that the user chose on the page, or else that of the command."""
    wishes = (request.query_params.get("language"), request.cookies.get(LANGUAGE_COOKIE))
    return Language(next((code for code in wishes if code and code in languages()), request.app.state.desk.language))


def address(desk: Desk, page: str, **values: object) -> str:
    named = {key: desk.folder.name_of(each) if isinstance(each, Path) else each for key, each in values.items() if each}
    return f"/{page}?{urlencode({'token': desk.token} | named)}"


def rendered(request: Request, template: str, **values: object) -> str:
    desk: Desk = request.app.state.desk
    context = {
        "desk": desk,
        "folder": desk.folder,
        "language": language_of(request),
        "address": lambda page, **values: address(desk, page, **values),
        "here": request.url.path.strip("/"),
        "asked": request.query_params.get("file", ""),
        "start": request.query_params.get("start", ""),
        "folder_prefix": f"{desk.folder.root}{os.sep}" if desk.folder.root.name else "",
    }
    return UNPRINTABLE.sub("", _environment().get_template(template).render(context | values))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    constants: dict[str, Any] = {
        "version": VERSION,
        "languages": {code: _OWN_NAMES.get(code, code) for code in languages()},
        "roles": ROLES,
        "workbooks": folder.WORKBOOKS,
        "keys": folder.KEYS,
        "certificates": folder.CERTIFICATES,
        "uploads": folder.UPLOADS,
        "imports": forms.IMPORTS,
        "revisions": forms.REVISIONS,
    }
    environment.globals.update(constants, field_title=field_title, subjects=_subjects, saved_at=_saved_at)
    environment.globals.update(templates=lambda language: _templates(language.code), examples=_examples)
    return environment


def _saved_at(path: Path) -> str:
    try:
        return time.strftime("%Y-%m-%d %H:%M", time.localtime(path.stat().st_mtime))
    except OSError:
        return ""


def _subjects() -> list[tuple[str, list[Kind]]]:
    return [(subject, list(kinds)) for subject, kinds in groupby(all_kinds(), subject_title)]


@cache
def _templates(code: str) -> list[tuple[str, str, str]]:
    """Each with its name, its title and its tabs."""
    language, found = Language(code), []
    for name in dict.fromkeys((*_TEMPLATE_TITLES, *examples.template_names())):
        tabs = ", ".join(sheet.tab for sheet in translated(examples.template(name), language).sheets)
        found.append((name, language(_TEMPLATE_TITLES[name]) if name in _TEMPLATE_TITLES else name, tabs))
    return found


@cache
def _examples() -> list[tuple[str, str]]:
    names = sorted(examples.example_names(), key=lambda name: name != "first")
    return [(name, examples.example(name).details.title) for name in names]
