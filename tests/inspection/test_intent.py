"""A difference for which the workbook shows a reason is listed apart. Without the reason it is a finding."""

import pytest

USUAL = "=$C$1*B8/C8*D8^2/(2*9.81)"
SERIES = {"H4": "Flow", "H5": 40, "H6:H12": "=H5*1.02"}
LOADS = {"H20": "Slab", "H21": "Screed", "H22": "Tiles", "H23": "Snow", **{f"I{row}": 2 for row in range(20, 24)}}


def cells(findings):
    return [each.cell.removeprefix("Main!") for each in findings]


@pytest.mark.parametrize(
    ("base", "cell", "meant", "slip", "reason"),
    [
        ({"G8": "measured"}, "E8", 3.1, 2.04, "wrote “measured”"),
        ({"G8": "old pipe"}, "E8", USUAL + "*2", USUAL.replace("B8", "B7"), "wrote “old pipe”"),
        ({"A18": "The bends of P4 add 15 %"}, "E8", USUAL + "*1.15", USUAL + "*1.1", "add 15 %"),
        ({"A3": "Valve", "C3": 0.4}, "E8", USUAL + "+C3", USUAL + "+E7", "further quantity: Valve"),
        ({}, "E12", "=$C$1*B12/C12*D12^2/(2*9.81)*0.5", "=$C$1*B12/C12*D12^2/(2*9.81)*1.5", "first or last"),
        ({"H4": "Transit", "H5:H11": "=H6+B6", "H12": 0}, "H8", 0, 900, "last pipe of a branch"),
        (SERIES, "H6", 55, 40.8, "several typed values"),
        (LOADS | {"J20:J23": "=I20*0.8"}, "J23", "=I23*1.1", "=I23*8", "different factors"),
    ],
)
def test_reason(examined, base, cell, meant, slip, reason):
    result = examined(base | {cell: meant})
    assert (result.findings, cells(result.intended)) == ([], [cell])
    assert reason in result.intended[0].text
    assert "listed apart: 1" in " ".join(result.summary)
    assert cells(examined(base | {cell: slip}).findings) == [cell]


def test_label_says_that_a_sum_is_of_a_part(examined):
    part = {"B13": "=SUM(B5:B11)", "E13": None}
    assert cells(examined(part | {"A13": "Without the last pipe"}).intended) == ["B13"]
    assert cells(examined(part | {"A13": "Total without VAT"}).findings) == ["B13"]


def test_reason_does_not_hide_an_error(examined):
    result = examined({"G8": "old pipe", "E8": USUAL + "/0"})
    assert [(each.cell, each.sort) for each in result.findings] == [("Main!E8", "error")]
