"""A calculation that the engineer writes as ordinary Excel formulas."""

from __future__ import annotations

from calcbook.core import Sheet, calculation
from calcbook.messages import Message
from calcbook.methods.own.own_formulas._builder import Builder


@calculation(
    "own-formulas",
    "Own formulas",
    limits=(
        "The formulas are the author's. calcbook has calculated them, but has not checked that they are right, that "
        "their units fit, or that they hold for this case.",
    ),
    specimens=(
        {
            "bore": {"description": "Bore", "symbol": "D", "value": 200, "unit": "mm"},
            "flow": {"description": "Flow", "symbol": "Q", "value": 50, "unit": "l/s"},
            "velocity": {
                "description": "Velocity",
                "symbol": "v",
                "value": "=flow/1000/(PI()*(bore/1000)^2/4)",
                "unit": "m/s",
            },
            "slow_enough": {"description": "Velocity at most 2 m/s", "value": "=velocity<=2"},
        },
        {
            "width": {"description": "Width of the crest", "symbol": "b", "value": 2.5, "unit": "m"},
            "max_flow": {"description": "Maximum flow allowed", "symbol": "Q_max", "value": 3000, "unit": "l/s"},
            "gaugings": """
                id,head [m],flow [l/s],low_enough
                A,0.12,=1000*1.7*width*head^1.5,=flow<=max_flow
                B,0.31,=1000*1.7*width*head^1.5,=flow<=max_flow
                C,0.47,=1000*1.7*width*head^1.5,=flow<=max_flow
            """,
            "peak": {"description": "Peak flow", "symbol": "Q_p", "value": "=MAX(gaugings.flow)", "unit": "l/s"},
            "rated": {"description": "Rated flow", "symbol": "Q_r", "value": "=1.2*ROUNDUP(peak,-2)", "unit": "l/s"},
        },
    ),
    guide=(
        "Give each row a key, a description, a symbol, a value and its unit.",
        "A number or a link is an input, a formula is a step, and a comparison such as =G7<=2 is a check.",
        "Formulas act on the numbers without converting units, as in Excel. The unit says what each number is.",
        "A check is not made while a cell that it compares is empty.",
        "For a table, add the row “table | name” and below it headers such as “head [m]”. Fill each formula down its "
        "column.",
    ),
)
def own_formulas(sheet: Sheet) -> None:
    """A calculation by the author's own formulas."""
    typed = sheet.ledger.calculation.typed
    if not typed.rows and not any(map(len, typed.tables.values())):
        sheet.refuse(None, Message("This sheet has no rows yet."), Message("Give each value a row with its key."))
        return
    Builder(sheet).build()
