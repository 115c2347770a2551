"""From what a form sends to a task for a worker. Every name of a file passes through `Folder` here."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from starlette.datastructures import QueryParams

from calcbook import examples
from calcbook.app import tasks
from calcbook.app.activity import Activity
from calcbook.app.desk import Desk, outdated
from calcbook.app.folder import CERTIFICATES, KEYS, MODELS
from calcbook.app.workers import Task
from calcbook.files import WORKBOOKS
from calcbook.importing import SURVEY_SUFFIXES
from calcbook.messages import Message
from calcbook.signing import ROLES
from calcbook.workbook.reading.limits import refusal

IMPORTS = (*SURVEY_SUFFIXES, *MODELS)
REVISIONS = (*WORKBOOKS, ".pdf", ".json")
_SURVEY_OPTIONS = ("columns", "decimal_mark", "chainage_unit", "encoding", "sheet", "tab")


class Form:
    def __init__(self, desk: Desk, fields: QueryParams, language: str) -> None:
        self._desk, self._folder, self._fields, self._language = desk, desk.folder, fields, language
        self._afterwards: Callable[[], None] = lambda: None

    async def perform(self, action: str, activity: Activity) -> Any:
        answer = await self._desk.workers.do(ACTIONS[action](self), activity.hear)
        if isinstance(answer, tasks.Answer):
            self._afterwards()
        return answer

    def new(self) -> Task:
        if example := self._text("example"):
            return partial(tasks.new, self._new_workbook(example), [], example, None)
        kinds = self._kinds()
        return partial(tasks.new, self._new_workbook(kinds[0]), kinds, None, self._language)

    def import_file(self) -> Task:
        source, into = self._file("file", IMPORTS), self._text("into")
        options: dict[str, Any] = {name: self._text(name) or None for name in _SURVEY_OPTIONS}
        is_workbook = into and into not in examples.template_names()
        options["into"] = str(self._file("into", WORKBOOKS)) if is_workbook else into or None
        options["reverse"] = bool(self._text("reverse"))
        return partial(tasks.import_file, source, self._new_workbook(source.stem), options, self._language)

    def inspect(self) -> Task:
        source = self._file("file", WORKBOOKS)
        return partial(tasks.inspect, source, self._folder.reports_of(source), self._language)

    def add_sheets(self) -> Task:
        theirs = self._file("file", WORKBOOKS)
        path = self._new_workbook(f"{theirs.stem}-calcbook")
        return partial(tasks.add_sheets, theirs, path, self._kinds(), self._language)

    def compare(self) -> Task:
        old, new = self._file("old", REVISIONS), self._file("new", REVISIONS)
        return partial(tasks.compare, old, new, bool(self._text("every_row")), self._language)

    def make_key(self) -> Task:
        if (password := self._fields.get("password", "")) != self._fields.get("repeated", ""):
            raise refusal(Message("The two passwords are not the same."), Message("Type both passwords again."))
        holder = {name: self._text(name) for name in ("name", "organisation", "email")}
        stem = re.sub(r"\W+", "-", holder["name"]).strip("-")[:40]
        path = self._folder.free_path(f"{stem}-key.p12", ".pem")
        return partial(tasks.make_key, path, holder, password, self._language)

    def sign(self) -> Task:
        report, key = self._file("file", (".pdf",)), self._file("key", KEYS)
        if (role := self._text("role")) not in ROLES:
            raise refusal(Message("No box is chosen."), Message("Choose the box in which you sign."))
        if owner := self._desk.owner_of(report):
            self._afterwards = partial(owner.accept_signed, report, owner.now)
        elif self._desk.is_among_outputs(report):
            raise outdated(report)
        sources = {} if owner else {path.name: self._desk.states_of(path) for path in self._folder.files(WORKBOOKS)}
        return partial(tasks.sign, report, role, key, self._fields.get("password", ""), sources, self._language)

    def verify(self) -> Task:
        report, recalculate = self._file("file", (".pdf",)), bool(self._text("recalculate"))
        trust = [self._folder.file(name, CERTIFICATES) for name in self._fields.getlist("trust") if name]
        return partial(tasks.verify, report, trust, recalculate, self._language)

    def _text(self, name: str) -> str:
        return self._fields.get(name, "").strip()

    def _file(self, name: str, suffixes: tuple[str, ...]) -> Path:
        return self._folder.file(self._fields.get(name, ""), suffixes)

    def _kinds(self) -> list[str]:
        if kinds := self._fields.getlist("kind"):
            return kinds
        raise refusal(Message("Nothing is chosen."), Message("Choose from the list first."))

    def _new_workbook(self, otherwise: str) -> Path:
        stem = re.sub(r"(?i)\.xlsx$", "", self._text("name")) or otherwise
        return self._folder.free_path(f"{stem}.xlsx")


ACTIONS: dict[str, Callable[[Form], Task]] = {
    "new": Form.new,
    "import": Form.import_file,
    "inspect": Form.inspect,
    "add": Form.add_sheets,
    "compare": Form.compare,
    "key": Form.make_key,
    "sign": Form.sign,
    "verify": Form.verify,
}
