"""An input's bounds and usual range, as remarks that stay live in the workbook."""

from __future__ import annotations

from calcbook.core.entries import bounds
from calcbook.core.expressions import Constant, Conversion, alike
from calcbook.core.figures import Figure
from calcbook.core.functions import floor, given
from calcbook.core.ledger import Ledger
from calcbook.core.lookups import count_where
from calcbook.core.variables import Rules, Variable
from calcbook.messages import Message

_BROKEN = {">": "<=", ">=": "<", "<=": ">", "<": ">="}


def watch_range(ledger: Ledger, variable: Variable, rules: Rules) -> None:
    about = Message(variable.description)
    for comparison, limit, remedy in bounds(rules):
        broken = alike(_BROKEN[comparison], variable, Constant(limit, variable.unit))
        if variable.table is not None:
            broken = count_where(broken) > 0
        elif rules.optional:
            broken = given(variable) & broken
        advice = Message(remedy, limit=Figure(limit, variable.unit, exact=True))
        message = Message("{about} is out of range. {advice}", about=about, advice=advice)
        ledger.remark("refusal", message.text, message.values, broken)
    if rules.whole:
        bare = Conversion(variable, variable.unit.si, to_si=False)
        message = Message("{about} is out of range. {advice}", about=about, advice=Message("Type a whole number."))
        ledger.remark("refusal", message.text, message.values, given(variable) & (abs(bare - floor(bare + 0.5)) > 1e-9))
    if rules.usual is None:
        return
    low, high = rules.usual
    unusual = (variable < Constant(low, variable.unit)) | (variable > Constant(high, variable.unit))
    values = {"about": about, "value": variable}
    values |= {
        "low": Figure(low, variable.usual_unit, exact=True),
        "high": Figure(high, variable.usual_unit, exact=True),
    }
    if variable.table is None:
        message = Message("{about} is {value}, outside the usual {low} to {high}. Check the figure and its unit.")
    else:
        message = Message("{about} is outside the usual {low} to {high} at {rows}. Check the figures and their unit.")
    ledger.remark("warning", message.text, values, given(variable) & unusual if rules.optional else unusual)
