"""The user's work follows a table from below the single values to its own tab."""

from functools import cache

import pytest

from tests.carrying.outputs import Output, formula, parts
from tests.reading.books import outcome, workbook

LINE = [
    ["calculation", "network"],
    ["key", "value", "unit"],
    ["min_pressure", formula("=C9/2"), "m"],
    [],
    ["table", "nodes"],
    ["id", "type", "elevation [m]", "head [m]", "demand [l/s]", "houses"],
    ["Tank", "reservoir", 90, 100],
    ["C", "junction", 50, None, formula("=F8*per_house", 4), 40, "by the school"],
    ["B", "junction", 20, None, formula("=E8*1.5"), formula("=F8+B3")],
    ["Total", None, None, None, formula("=SUM(E7:E9)")],
    [],
    ["table", "pipes"],
    ["id", "from", "to", "length [m]", "diameter [mm]", "roughness [mm]"],
    ["P1", "Tank", "C", formula("=10*C8"), 150, 0.1],
    ["P2", "C", "B", 300, 100, formula("=F14")],
]
OWN = {
    "=Line!E9": 6,
    "=SUM(Line!D14:D15)": 800,
    '=VLOOKUP("B",Line!A7:C9,3,FALSE)': 20,
    '=INDEX(Line!E7:E9,MATCH("C",Line!A7:A9,0))': 4,
    "=MAX(Line!E:E)": 150,
    '=VLOOKUP("P2",Line!A:D,4,FALSE)': 300,
    "=lowest+Line!B3": 30,
    "=Line!E10": 10,
}


def touch(book, sheets):
    book.define_name("Line!per_house", "=Own!$B$1")
    book.define_name("lowest", "=Line!$C$9")
    sheets["Line"].write_comment("C8", "surveyed in May")
    for tab, cell in (("Own", "D1"), ("Line", "J7")):
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Line!$C$7:$C$9"})
        sheets[tab].insert_chart(cell, chart)
    sheets["Own"].conditional_format("A1", {"type": "formula", "criteria": "=Line!$C$9>5", "format": book.add_format()})
    sheets["Own"].write_url("C1", "internal:Line!C9")


@cache
def given():
    own = [[formula(text), None if row else 0.1] for row, text in enumerate(OWN)]
    return workbook({"Line": LINE, "Own": own}, touch)


@cache
def output(runs):
    return Output(given() if runs == 1 else output(runs - 1).data)


@pytest.mark.parametrize("runs", [1, 2])
def test_formulas_give_the_same_values(runs):
    values = [cell.value for cell in output(runs).values["Own"]["A"]]
    assert values == pytest.approx(list(OWN.values()))
    assert output(runs).calculations == outcome(given())
    assert "could not be kept" not in output(runs).notices and "#REF!" not in output(runs).notices


@pytest.mark.parametrize("runs", [1, 2])
def test_references_name_the_tab_only_where_they_must(runs):
    book = output(runs).formulas
    nodes = {cell.value: cell for cell in book["Line - Nodes"][5]}
    demand, houses = (nodes[header].column_letter for header in ("demand [l/s]", "houses"))
    assert book["Line - Nodes"][f"{demand}7"].value == f"={houses}7*Line!per_house"
    assert book["Line - Nodes"][f"{houses}8"].value == f"={houses}7+Line!{output(runs).cell('Line', 'min_pressure')}"
    assert output(runs).formula("Line", "min_pressure") == "='Line - Nodes'!C8/2"
    assert book["Line - Pipes"]["D6"].value == "=10*'Line - Nodes'!C7"
    assert book["Own"]["A2"].value == "=SUM('Line - Pipes'!D6:D7)"
    assert book.defined_names["lowest"].attr_text == "'Line - Nodes'!$C$8"


@pytest.mark.parametrize("runs", [1, 2])
def test_remarks_comments_charts_and_rules_follow(runs):
    book = output(runs).formulas
    nodes = book["Line - Nodes"]
    assert "by the school" in [cell.value for cell in nodes[7]]
    assert nodes["C7"].comment.text == "surveyed in May"
    assert (nodes.max_row, len(nodes._charts)) == (8, 1)
    assert output(runs).find("Line", "Total")
    charts = [data.decode() for name, data in parts(output(runs).data).items() if "charts/chart" in name]
    assert sum("'Line - Nodes'!$C$6:$C$8" in chart for chart in charts) == 2
    assert [rule.formula for each in book["Own"].conditional_formatting for rule in each.rules] == [
        ["'Line - Nodes'!$C$8>5"]
    ]
    assert book["Own"]["C1"].hyperlink.location == "'Line - Nodes'!$C$8"
