"""The page of sources, from the bibliography."""

from __future__ import annotations

from calcbook.core.bibliography import Work, bibliography, works_of
from calcbook.core.registry import Kind, all_kinds
from calcbook.messages import ENGLISH
from tests.worked_cases import all_cases
from tools.data_sets import data_sets
from tools.markdown import escaped, table

_INTRODUCTION = """# Sources

This page is generated from `calcbook/core/bibliography.toml`. Each kind cites its works, and a report lists them.
An entry gives only what was seen of a work, so some have no title or year. A kind also uses standard theory that
its sources lack, and corrects their slips. [Validation](validation.md) lists the printed figures that are met.
"""


def has_method(kind: Kind) -> bool:
    """The others calculate the user's own formulas, or run other sheets again."""
    return not kind.is_open and kind.subject != "studies"


def sources_page() -> str:
    works = sorted(bibliography().values(), key=lambda work: work.short.casefold())
    parts = (
        ("Opened", "These works were read for this project.", [each for each in works if each.opened]),
        ("Secondary sources", "These are known only through a work that was opened.", [e for e in works if e.through]),
        (
            "Not opened",
            "What is credited to these works has not been compared with them. Confirm it before you rely on it.",
            [each for each in works if not each.opened and not each.through],
        ),
    )
    lines = [_INTRODUCTION]
    for title, remark, listed in parts:
        lines += [f"## {title}", "", remark, "", *table(("work", "cited by"), map(_cells, listed)), ""]
    return "\n".join(lines)


def _cells(work: Work) -> tuple[str, str]:
    users = [f"[`{kind.name}`](kinds/{kind.name}.md)" for kind in all_kinds() if work in works_of(kind)]
    of_tests = [case.source for case in all_cases()] + [bibliography()[each.work] for each in data_sets()]
    if any(each is not None and work.key in (each.key, each.through) for each in of_tests):
        users.append("[the tests](validation.md)")
    return f'<a id="{work.key}"></a>{escaped(work.in_language(ENGLISH))}', ", ".join(users)
