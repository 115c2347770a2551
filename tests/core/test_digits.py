"""Digits that suit the quantity."""

import random

import pytest

from calcbook.core.described import SPECIMEN_TAB, specimen_project
from calcbook.core.figures import Figure, printed, told_apart
from calcbook.core.run import Run
from calcbook.core.units import unit_named
from calcbook.messages import ENGLISH, Language


def shown(number, unit, language=ENGLISH, **options):
    named = unit_named(unit)
    return (
        Figure(named.to_si(number), named, **options).in_language(language).replace("\xa0", " ").replace("\u202f", " ")
    )


@pytest.mark.parametrize(
    ("number", "unit", "expected"),
    [
        (1803.5972, "m", "1803.60 m"), (0.059903, "m", "0.060 m"), (0.037, "m", "0.037 m"), (0.2, "m", "0.20 m"),
        (0.000150001, "m", "0.00015 m"), (15, "day", "15 day"), (15, "", "15"), (1.27324, "m/s", "1.27 m/s"),
        (2.55, "mm", "2.55 mm"), (258.84321, "mm", "258.8 mm"), (52.90001, "l/s", "52.90 l/s"), (30, "°", "30°"),
    ],
)  # fmt: skip
def test_digits_follow_the_unit(number, unit, expected):
    assert shown(number, unit) == expected


def test_chainage_counts_and_money():
    assert [shown(x, "m", printed_as="chainage") for x in (8720.2, 50, 999.6, -20)] == [
        "8+720",
        "0+050",
        "1+000",
        "−0+020",
    ]
    assert shown(8720.25, "m", Language("sq"), printed_as="chainage", exact=True) == "8+720,25"
    assert shown(8.72, "km", printed_as="chainage") == "8.72 km"
    assert [shown(x, "", decimals=1, printed_as="count") for x in (15, 0, 2.54)] == ["15", "0", "2.5"]
    assert [shown(x, "", printed_as="money") for x in (12.5, 1234567.8)] == ["12.50", "1 234 568"]


def test_a_value_and_its_limit_compare_in_print_as_they_do_in_truth():
    generator = random.Random(1)
    for _ in range(500):
        unit = unit_named(generator.choice(["m", "m/s", "bar", "", "%", "mm"]))
        limit = round(10 ** generator.uniform(-1, 3), generator.randint(1, 7))
        value = limit * (1 + generator.choice([-1, 1]) * 10 ** generator.uniform(-8, -2))
        pair = told_apart(Figure(unit.to_si(value), unit), Figure(unit.to_si(limit), unit))
        first, second = (float(each.digits) for each in pair)
        assert first != second and (first > second) == (value > limit)


def test_a_calculated_default_has_the_same_digits_in_every_row_that_uses_it():
    inputs = {"length": 800, "diameter": 0.2, "flow": 0.045, "roughness": 1e-4, "temperature": 37}
    density = Run(specimen_project("pipe-flow", inputs)).results().calculations[SPECIMEN_TAB]["density"]
    assert [printed(density, ENGLISH, row).split()[0] for row in (0, 3)] == ["993.3"] * 2
