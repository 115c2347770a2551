"""Named load cases."""

from __future__ import annotations

from calcbook.core import Body, Calculation, Sheet, Variable, calculation
from calcbook.core.names import Among, TabOf
from calcbook.messages import Message, listed
from calcbook.methods.studies._comparison import CHART_CHOICES, Comparison, verdict_word
from calcbook.methods.studies._describing import checks_described
from calcbook.methods.studies._names import unknown_inputs
from calcbook.methods.studies._specimen import PIPE
from calcbook.methods.studies._trials import Case, Outcome, Study, Verdict, design_loads
from calcbook.methods.studies._watching import Sources, refuse_at
from calcbook.methods.studies._workers import Runner
from calcbook.methods.studies.scenarios._overrides import ask_overrides


@calculation(
    "scenarios",
    "Load cases",
    limits=(
        "Only the cases that are listed are calculated. The engineer must judge whether they include the worst case.",
        "The subjects are judged, and so are the sheets that they take values from. A sheet that takes values from a "
        "subject is judged only if it is listed as a further subject.",
    ),
    names={
        "other_subjects.tab": TabOf(),
        "overrides.case": Among(["cases.id"], Message("There is no case “{name}”."), separators=";"),
        "overrides.input": unknown_inputs,
    },
    specimens=(
        {"subject": PIPE,
         "cases": "id,description,role\nNew,As built,\nAged,After 30 years,\nFire,Aged; valve taken out,comparison",
         "overrides": "case,input,value,unit\nAged; Fire,subject.roughness,0.5,mm\nFire,subject.flow,70,\n"
         "Fire,subject.fittings.Valve,omit,"},
    ),
    body=Body(
        tables={
            "cases": ("description", "role", "verdict", "failed_checks"),
            "results": (),
        }
    ),
)  # fmt: skip
def scenarios(sheet: Sheet) -> None:
    """Runs a calculation again for named load cases, each with some inputs overridden, compares their results,
    overlays their charts and names the governing case of each check."""
    subject = sheet.source(
        "subject", "Calculation to run", help="The tab name of the calculation. It is checked in every case."
    )
    charts = sheet.choice(
        "charts", "Charts to overlay", CHART_CHOICES, default="main",
        help="main: the charts along a length, such as envelopes, or else the first chart.",
    )  # fmt: skip
    subjects = _with_others(sheet, subject)
    sources = Sources(sheet, subjects)
    rows = sheet.table("cases", "Load cases")
    names = rows.ids(description="Case")
    rows.text("description", "Description", optional=True)
    role = rows.choice(
        "role", "Role", ("design", "comparison"), default="design",
        help="A comparison, such as the main without its protection, is shown but need not pass.",
    )  # fmt: skip
    changes = ask_overrides(sheet, sources, subject, names)
    cases = [
        Case(name, changes[name], each == "design")
        for name, each in zip(sheet.read_texts(names), sheet.read_texts(role), strict=True)
    ]
    sources.watch(names.entries[0])
    with Runner(sheet, subjects, sources.found) as runner:
        outcomes = runner.outcomes([case.changes for case in cases])
    _refuse_faults(sheet, names, cases, outcomes)

    sheet.section("Results")
    comparison = Comparison(sheet, subjects, cases, outcomes)
    failed = [
        [(comparison.name_of(key), each.description) for key, each in outcome.verdicts.items() if not each.passed]
        for outcome in outcomes
    ]
    elsewhere = comparison.new_failures(sources.found.values())
    for case, verdict in elsewhere:
        failed[cases.index(case)].append((f"{verdict.tab}.{verdict.key}", verdict.description))
    words = [verdict_word(not keys, is_whole=not each.unmade) for keys, each in zip(failed, outcomes, strict=True)]
    rows.solved("verdict", "", "Verdict", words)
    rows.solved("failed_checks", "", "Checks that fail", [checks_described(keys) for keys in failed])
    counted = [keys for keys, case in zip(failed, cases, strict=True) if case.counts]
    sheet.hand_over(
        Study(tuple(subjects), tuple(cases), passes_as_typed=not any(counted), loads=design_loads(cases, outcomes))
    )
    sheet.solved("design_cases", "n", "Design cases", len(counted), headline=True, decimals=0)
    sheet.solved(
        "failing_cases", "n_f", "Design cases that fail a check", sum(map(bool, counted)), headline=True, decimals=0
    )
    comparison.state_sizes_to_buy()
    comparison.tabulate_results("Main results of each case")
    comparison.overlay(sheet.read_text(charts), in_body=True)
    comparison.judge()
    changed = {change.tab for case in cases if case.counts for change in case.changes}
    _judge_sources(sheet, elsewhere, are_changed=not changed <= set(comparison.tabs))
    comparison.repeat_warnings(sources.found.values())
    _warn_of_twins(sheet, cases, outcomes)
    _adopt(sheet, comparison)


def _adopt(sheet: Sheet, comparison: Comparison) -> None:
    """The design is the subject's. Only a size that a case makes greater is stated again."""
    design = [case.name for case in comparison.cases if case.counts]
    checks = [check for check in sheet.calculation.checks if not check.numerical]
    if not design:
        sheet.adopt("Load cases", "None: every case of “{tab}” is only a comparison", tab=comparison.tabs[0])
        return
    sheet.adopt(
        "Load cases", "The design on “{tab}” must pass in: {cases}", governing=checks, tab=comparison.tabs[0],
        cases=listed(design),
    )  # fmt: skip
    if not sheet.calculation.passed:
        return
    for subject in comparison.subjects:
        for key, own in subject.values.items():
            greatest = sheet.calculation.values.get(comparison.name_of((subject.tab, key)))
            if own.to_buy and greatest is not None and greatest.stored > 1.001 * own.stored:
                sheet.adopt(
                    own.description, "{size} for all design cases, in place of the {own} on “{tab}”", size=greatest,
                    own=own, tab=subject.tab,
                )  # fmt: skip


def _with_others(sheet: Sheet, subject: Calculation) -> list[Calculation]:
    rows = sheet.table("other_subjects", "Further calculations to judge", least_rows=0)
    tabs = rows.text("tab", "Calculation", help="The tab name of the calculation.")
    others = [sheet.source_at(tabs, row=row) for row in range(len(rows))]
    return list(dict.fromkeys([subject, *others]))


def _judge_sources(sheet: Sheet, failures: list[tuple[Case, Verdict]], *, are_changed: bool) -> None:
    count = sheet.solved("sources.failures", "", "Checks that fail", len(failures), hidden=True)
    changes = sheet.solved("sources.changed", "", "Other sheets are changed", float(are_changed), hidden=True)
    check = sheet.check(
        "sources_pass", "The other sheets that a case changes pass", count.equals(0), when=changes.equals(1)
    )
    for case, verdict in failures[:1]:
        sheet.advise(
            check, "In the case “{name}”, this fails on “{tab}”: {check}. {advice}",
            name=case.name, tab=verdict.tab, check=verdict.statement(), advice=verdict.advice,
        )  # fmt: skip


def _refuse_faults(sheet: Sheet, names: Variable, cases: list[Case], outcomes: list[Outcome]) -> None:
    """A fault in an override is named at its own cell, and one that it causes elsewhere at its case."""
    for row, (case, outcome) in enumerate(zip(cases, outcomes, strict=True)):
        for problem in outcome.problems:
            if sheet.project.calculation_tab(problem.place.tab) == names.tab:
                refuse_at(sheet, problem)
            else:
                fault = Message(
                    "The case “{name}” cannot be calculated. {place}: {fault}", name=case.name, place=problem.place,
                    fault=problem.fault,
                )  # fmt: skip
                sheet.refuse(names, fault, problem.remedy, row=row)
    sheet.stop_if_refused()


def _warn_of_twins(sheet: Sheet, cases: list[Case], outcomes: list[Outcome]) -> None:
    """An override can be read and still not act, as a roughness does not beside a fixed friction factor."""
    for row, outcome in enumerate(outcomes):
        figures = (outcome.verdicts, outcome.headlines)
        twins = (cases[at] for at, other in enumerate(outcomes[:row]) if (other.verdicts, other.headlines) == figures)
        if twin := next(twins, None):
            sheet.warn(
                None, "The case “{name}” gives the same results as “{other}”. Check that its overrides have an effect.",
                name=cases[row].name, other=twin.name,
            )  # fmt: skip
