"""A step's formula in the symbols of the report, on one line."""

from __future__ import annotations

import re

import numpy as np

from calcbook.core.arithmetic import has_value
from calcbook.core.boxes import one_line
from calcbook.core.variables import Variable
from calcbook.core.working import Working, general_forms, work
from calcbook.messages import Language

_LONGEST = 240
_RAISED = {"2": "²", "3": "³", "4": "⁴", "5": "⁵"}


def readable_formula(variable: Variable, language: Language) -> str:
    """The branch that this run took, and the conditions that chose it. A column shows that of its worked row.

    An underscore starts a subscript. The text is empty for a value that has no formula in symbols.
    """
    if variable.role != "step" or variable.authored:
        return ""
    row = _row_with_a_value(variable)
    working = Working() if row is None else work(variable, row)
    if working.formula is None and working.source is not None:
        return language("See “{name}”", name=language(working.source.description))
    if working.formula is None:
        return _in_general(variable, language)
    text = one_line(working.formula, language)
    if not working.is_equation:
        text = f"{variable.symbol} = {text}".lstrip()
    conditions = "; ".join(one_line(box, language) for box in (*working.options, *working.reasons))
    if conditions and len(text) + len(conditions) < _LONGEST:
        text = f"{text}   [{conditions}]"
    return _tidied(text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…")


def _in_general(variable: Variable, language: Language) -> str:
    """Of a step that has no value now, or whose formula the report leaves out."""
    if variable.sort != "number" or variable.shown_as is not None:
        return ""
    text = "; ".join(one_line(form, language) for form in general_forms(variable.formula))
    return _tidied(f"{variable.symbol} = {text}".lstrip()) if 0 < len(text) <= _LONGEST / 2 and "…" not in text else ""


def _tidied(text: str) -> str:
    text = re.sub(r"√\((\w)\)", r"√\1", text)
    return re.sub(r"\^([2-5])(?![\d.,])", lambda power: _RAISED[power[1]], text)


def _row_with_a_value(variable: Variable) -> int | None:
    rows = np.flatnonzero(np.atleast_1d(has_value(variable.stored))).tolist()
    worked = variable.table.worked_row if variable.table is not None else 0
    return worked if worked in rows else next(iter(rows), None)
