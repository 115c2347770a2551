"""The validation page, from the worked cases that the tests run."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from calcbook.core.bibliography import work
from calcbook.core.registry import Kind, all_kinds
from calcbook.core.run import outline_of
from tests.worked_cases import Case, all_cases
from tools.data_sets import data_sets, tests_that_need_shared
from tools.markdown import escaped, table
from tools.sources import has_method

_BY_KIND = """# Validation

This page is generated from the worked cases in `tests/cases` and the data sets in `tests/data_sets.toml`, which the
tests run. [Sources](sources.md) gives each work in full.

- **Outside figures met** are printed in a publication or given by another program, and calcbook agrees with them.
- **Source wrong** counts printed figures that do not follow from the publication's own inputs. They are no evidence.
- **Own figures** were calculated by us, apart from calcbook. They show that the code follows the method, and not that
  the method is right.
- **No outside evidence** lists the main results that no outside figure or data set tests directly. Such a result may
  follow from others that are tested.
"""
_TUNING = """## What was tuned, and on what

- **The levelling of narrow spikes after a cavity collapses** was developed on the Adelaide rig. The rig is therefore no
  independent evidence for the peaks after a collapse, with steady or with unsteady friction. The first peak comes
  before any cavity, and is further from the measurement with unsteady friction than with steady friction.
  [The manual](transients.md) gives the measured and the calculated heads for both.
- **A transient's checks of its own duration, grid and scatter** were developed on the seeded mains of
  `benchmarks/surge_defaults.py`. [How accurate the defaults are](transients.md#how-accurate-the-defaults-are) is
  measured on the same seeds, and against the same equations. `--first SEED` makes other mains.
"""
_SHARED = """## Tests that need `../shared`

Some files belong to others, and so are kept beside the repository, in the folder `../shared`. Without that folder the
tests below are skipped, and the run still passes. pytest lists each skip with its reason.
"""
_SHARED_FILES = (
    ("`data/epanet/`", "Net1, Net2, Net3, Net6 and ky4 from github.com/USEPA/WNTR; Anytown, Balerma, nytun, "
     "Richmond_skeleton and L-TOWN from github.com/OpenWaterAnalytics/EPyT. "
     "We calculated the expected results with EPANET 2.2."),
    ("`data/transients/`", "Tnet0 from github.com/glorialulu/TSNet; TNET3 and its trace from "
     "github.com/gandresr/ptsnet; WANDA's trace from github.com/Deltares-research/pywanda-hydra."),
    ("`samples/`", "Plain workbooks that were made for this project, with their expected results."),
)  # fmt: skip


@dataclass(frozen=True)
class _Figure:
    case: Case
    name: str
    verdict: str
    """Empty for one of our own."""
    cells: tuple[str, ...]


def validation_page() -> str:
    figures = [figure for case in all_cases() for figure in _figures(case)]
    published = [each for each in figures if each.verdict and not each.case.is_program]
    programs = [each for each in figures if each.verdict and each.case.is_program]
    own = [each for each in figures if not each.verdict]
    headers = ("kind", "outside figures met", "source wrong", "own figures", "data sets", "no outside evidence")
    totals = ("**all**", *_counts(figures), "", "")
    lines = [_BY_KIND, *table(headers, [*(_kind_row(kind, figures) for kind in all_kinds()), totals]), ""]
    sets = ((each.name, each.what, each.within, _cited(each.work), f"`{each.test}`") for each in data_sets())
    lines += ["## Data sets", "", *table(("data set", "what is compared", "within", "source", "test"), sets), ""]
    skipped = ((f"`{path}`", ", ".join(f"`{name}`" for name in names)) for path, names in tests_that_need_shared())
    lines += [_TUNING, _SHARED, *table(("file", "tests"), skipped), ""]
    lines += [*table(("folder", "where its files come from"), _SHARED_FILES), ""]
    lines += _part(
        "Published figures",
        "The deviation is that of calcbook from the printed figure.",
        ("case", "source", "value", "unit", "printed", "calcbook", "deviation", "remark"),
        published,
    )
    lines += _part(
        "Comparisons with other programs",
        "These figures were calculated by other programs. None is a measurement.",
        ("case", "program", "value", "unit", "theirs", "calcbook", "deviation", "tolerance"),
        programs,
    )
    lines += _part(
        "Our own calculations",
        "Where a source is named, the inputs are its own, but it prints no such figure.",
        ("case", "source", "value", "unit", "expected", "calcbook", "deviation", "tolerance"),
        own,
    )
    return "\n".join(lines)


def _kind_row(kind: Kind, figures: list[_Figure]) -> tuple[str, ...]:
    own = [each for each in figures if each.case.results.calculations[each.case.tab].kind is kind]
    sets = [each for each in data_sets() if kind.name in each.tests]
    met = {each.name for each in own if each.verdict == "agrees"}
    covered = met.union(*(each.tests[kind.name] for each in sets))
    lacking = [f"`{key}`" for key, value in outline_of(kind).values.items() if value.headline and key not in covered]
    if not has_method(kind):
        said = "It has no method of its own."
    else:
        said = ", ".join(lacking) if met or sets else "**all results**"
    names = ", ".join(dict.fromkeys(each.name for each in sets))
    return f"[`{kind.name}`](kinds/{kind.name}.md)", *_counts(own), names, said


def _counts(figures: list[_Figure]) -> list[str]:
    return [str(sum(each.verdict == verdict for each in figures)) for verdict in ("agrees", "source wrong", "")]


def _cited(key: str, words: str = "") -> str:
    cited = work(key)
    mark = f", through {work(cited.through).short}" if cited.through else "" if cited.opened else ", not opened"
    return f"[{escaped(words or cited.short)}](sources.md#{key}){mark}"


def _part(title: str, remark: str, headers: tuple[str, ...], figures: list[_Figure]) -> list[str]:
    lines = [f"## {title}", "", remark, ""]
    for subject, group in groupby(figures, lambda each: each.case.subject):
        rows = (each.cells for each in group)
        lines += [f"### {subject.replace('-', ' ').capitalize()}", "", *table(headers, rows), ""]
    return lines


def _figures(case: Case) -> Iterator[_Figure]:
    origin = "" if case.origin == "computed here" else escaped(case.origin)
    origin = _cited(case.source.key, case.origin) if case.source else origin
    for outcome in case.outcomes():
        expected = case.expect.get(outcome.name)
        if expected is None or isinstance(outcome.expected, str | bool):
            continue
        verdict = expected.get("verdict", "") if "printed" in expected else ""
        reference = expected["printed"] if verdict else outcome.expected
        remarks = {"agrees": "", "source wrong": f"**source wrong**: recalculated {outcome.expected:g}"}
        cells = (
            escaped(case.id),
            origin,
            f"`{outcome.name}`",
            expected.get("unit", ""),
            f"{reference:.8g}",
            _rounded(outcome.ours, outcome.tolerance),
            f"{round(100 * (outcome.ours / reference - 1), 2) + 0.0:+.2f} %" if reference else "",
            remarks.get("" if case.is_program else verdict, f"{outcome.tolerance:.2g}"),
        )
        yield _Figure(case, outcome.name, verdict, cells)


def _rounded(value: float, tolerance: float) -> str:
    """To a tenth of the tolerance and at most six digits, so that the page is the same on every machine."""
    decimals = 1 - math.floor(math.log10(tolerance)) if tolerance else 6
    return f"{round(value, min(max(decimals, 0), 12)) + 0.0:.6g}"
