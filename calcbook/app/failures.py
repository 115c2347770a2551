"""Why a job did not finish, as plain texts that can leave a worker and be shown in any language."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeVar

from calcbook.app.wording import PageLanguage
from calcbook.commands._terminal import fault_text
from calcbook.core.errors import InputError, Place, Problem
from calcbook.files import OutputError
from calcbook.messages import Language, languages
from calcbook.signing import SigningError

_Said = TypeVar("_Said")


@dataclass(frozen=True)
class Refusal:
    fault: str
    remedy: str = ""
    tab: str = ""
    cell: str = ""


@dataclass(frozen=True)
class Failure:
    sort: Literal["refused", "unwritten", "fault"]
    refusals: dict[str, list[Refusal]]


def in_each_language(say: Callable[[Language], _Said]) -> dict[str, _Said]:
    """The user may change the language of the page without calculating again."""
    return {code: say(PageLanguage(code)) for code in languages()}


def failure_of(error: Exception) -> Failure:
    if isinstance(error, SigningError):
        error = InputError([Problem(Place(), error.fault, error.remedy)])
    if not isinstance(error, InputError):
        return Failure("fault", in_each_language(lambda language: [Refusal(fault_text(error, language))]))
    problems = error.problems

    def refusals(language: Language) -> list[Refusal]:
        return [
            Refusal(each.fault_in(language), language(each.remedy), each.place.tab, each.place.cell)
            for each in problems
        ]

    return Failure("unwritten" if isinstance(error, OutputError) else "refused", in_each_language(refusals))
