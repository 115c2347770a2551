"""Results in the author's own text: `{Tab.key}` prints that value, so that the text follows the calculation."""

from __future__ import annotations

import re
from collections.abc import Iterator

from calcbook.core.arithmetic import has_value
from calcbook.core.errors import Place, Unreadable
from calcbook.core.figures import NO_VALUE, printed
from calcbook.core.links import locate
from calcbook.core.project import Link
from calcbook.core.results import Calculation, Results
from calcbook.core.variables import Variable
from calcbook.core.verdicts import Check
from calcbook.messages import Language, Message

_BRACES = re.compile(r"\{([^{}\n]+)\}")
_LOOKS_LIKE_A_LINK = re.compile(r"[^\W\d][^.]*\.[a-z]\w+")


def with_results(text: str, results: Results, language: Language) -> str:
    """Braces that cite nothing stay as they are typed."""

    def filled(found: re.Match[str]) -> str:
        try:
            cited = _cited(found[1], results)
        except Unreadable:
            return found[0]
        if cited is None:
            return found[0]
        if isinstance(cited, Check):
            return language(_verdict(cited))
        variable, row = cited
        if not has_value(variable.at_row(row)):
            return NO_VALUE
        is_option = variable.rules is not None and bool(variable.rules.options)
        return language.option(variable.at_row(row)) if is_option else printed(variable, language, row)

    return _BRACES.sub(filled, text)


def cited_variables(results: Results) -> list[Variable]:
    found = []
    for _, text in _texts(results):
        for inside in _BRACES.findall(text):
            try:
                cited = _cited(inside, results)
            except Unreadable:
                continue
            found += [cited[0]] if isinstance(cited, tuple) else []
    return found


def notices_on_citations(results: Results) -> Iterator[Message]:
    for place, text in _texts(results):
        for inside in _BRACES.findall(text):
            about = {"place": place, "citation": f"{{{inside}}}"}
            try:
                cited = _cited(inside, results)
            except Unreadable as error:
                text = "{place}: {citation} names no result, so it is printed as it is typed. {remedy}"
                yield Message(text, **about, remedy=error.remedy)
                continue
            if cited is None and _LOOKS_LIKE_A_LINK.fullmatch(inside.strip()):
                yield Message(
                    "{place}: {citation} does not refer to any calculation, so it is printed as it is typed.", **about
                )
            elif isinstance(cited, tuple) and not has_value(cited[0].at_row(cited[1])):
                yield Message("{place}: {citation} has no value in this design. Change the text.", **about)


def _texts(results: Results) -> Iterator[tuple[Place, str]]:
    for chapter in results.project.details.chapters:
        whole = (chapter.title, chapter.text, *(picture.caption for picture in chapter.pictures))
        yield from chapter.cells or [(Place("Project"), text) for text in whole]


def _cited(inside: str, results: Results) -> tuple[Variable, int] | Check | None:
    """Nothing if the text does not start with a calculation's tab."""
    link = results.project.link_in(inside)
    if link is None or link.tab not in results.calculations:
        return None
    calculation = results.calculations[link.tab]
    if (check := _check_named(link, calculation)) is not None:
        return check
    variable, row = locate(link, calculation)
    return variable.or_in_effect, row


def _check_named(link: Link, calculation: Calculation) -> Check | None:
    value = calculation.values.get(link.key)
    if link.table is not None or (value is not None and not value.hidden):
        return None
    return next((check for check in calculation.all_of(Check) if check.key == link.key), None)


def _verdict(check: Check) -> Message:
    if not check.passed:
        return Message("fails")
    if check.is_unmade:
        return Message("is not checked")
    return Message("passes") if check.applies else Message("does not apply")
