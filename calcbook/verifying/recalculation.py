"""A report against what its attached workbook gives now: the design's verdict, the attached results, and the pages."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath

from pypdfium2 import PdfiumError

from calcbook import jobs
from calcbook._version import VERSION
from calcbook.comparison import Change, Document, as_difference, changes, parsed_results, unconfirmed
from calcbook.core.accuracy import adopt
from calcbook.core.errors import InputError
from calcbook.core.run import Progress
from calcbook.lines import Line
from calcbook.messages import Language, Message, Plural, languages
from calcbook.signing import SigningError
from calcbook.signing.attachments import Printing, printing_of, workbook_and_results
from calcbook.verifying.corrections import additions, corrected
from calcbook.verifying.design import design_lines, design_verdict, reminder_of
from calcbook.verifying.earlier_pages import compare_earlier_pages
from calcbook.verifying.flaws import Flaw, PageComparison
from calcbook.verifying.pages import compare_pages
from calcbook.verifying.passages import fresh_printing
from calcbook.verifying.releases import Release, release_of
from calcbook.verifying.visible_text import visible_text
from calcbook.workbook.reading import project_from_bytes

_MOST_LISTED, _MOST_QUOTED, _LONGEST_QUOTE = 12, 40, 200
_FLAWS = {
    "missing": Message("The pages lack: {text}"),
    "hidden": Message("This is in the file, but is too small, covered or has no contrast: {text}"),
    "changed": Message("Page {page} has other figures in place of: {text}"),
    "all-clear": Message("Page {page} says that the design passes. That is not true."),
    "reassurance": Message("The design fails a check, but page {page} adds: {text}"),
    "figure": Message("Page {page} adds a figure that the calculation does not give: {text}"),
    "mark": Message("Page {page} marks this failure as passed: {text}"),
}


@dataclass(frozen=True)
class Recalculated:
    is_confirmed: bool
    verdict: str
    lines: list[Line]
    reminder: Line | None = None
    """For the very end, where a reader of the last lines would otherwise see only intact signatures."""


def recalculated(pdf: bytes, language: Language, progress: Progress | None = None) -> Recalculated:
    """For a report whose seal holds."""
    try:
        name, workbook, results = workbook_and_results(pdf)
        attached = parsed_results(results, name)
    except (SigningError, InputError) as error:
        faults = [error.fault] if isinstance(error, SigningError) else [each.fault for each in error.problems]
        return _not_calculated([language(each) for each in faults], release_of({"calcbook": VERSION}), language)
    release, printing = release_of(attached), printing_of(pdf)
    try:
        work = jobs.calculated(project_from_bytes(workbook, name), progress=progress)
    except InputError as error:
        said = [language("The attached workbook is refused. {problem}", problem=each) for each in error.problems]
        return _not_calculated(said, release, language)
    design, about = design_lines(work, language), [*_origin(release, language), *_style(printing, language)]
    on_design, reminder = design_verdict(work, language), reminder_of(work, language)
    if differences := _worst_first(unconfirmed(attached, work)):
        if release.age == "earlier":
            said = [corrected(each, work.results, language) for each in differences]
        else:
            said = [language(as_difference(each)) for each in differences]
        lines = [*_differences(said, release, language), *design, *about]
        lines.append(Line(language("The pages were not compared, since the results differ.")))
        return Recalculated(False, f"{_objection(release, language)} {on_design}", lines, reminder)
    about += _agreement(name, attached, work, release, language)
    pages = _compared_pages(pdf, name, attached, work, release, printing)
    if pages.flaws:
        verdict = language("unchanged since it was sealed, but NOT ACCEPTED: its pages do not show its results.")
        verdict = _objection(release, language) if release.age == "later" else verdict
        return Recalculated(False, f"{verdict} {on_design}", [*_flaws(pages, language), *design, *about], reminder)
    if release.has_earlier_pages or pages.not_found:
        verdict = language("The report is unchanged since it was sealed. Its results are confirmed, its pages in part.")
    else:
        verdict = language("The report is unchanged since it was sealed, and its figures are confirmed.")
    if pages.other_text:
        verdict += " " + language("The pages also have other text: read it below.")
    lines = [*design, *_other_text(pages, language), *about, *_on_pages(pages, release, language)]
    return Recalculated(True, f"{on_design} {verdict}", lines, reminder)


def _not_calculated(reasons: list[str], release: Release, language: Language) -> Recalculated:
    lines = [*_origin(release, language), *_differences(reasons, release, language)]
    lines.append(Line(language("Neither the design nor the pages were examined.")))
    return Recalculated(False, _objection(release, language), lines)


def _objection(release: Release, language: Language) -> str:
    if release.age == "earlier":
        text = Message(
            "unchanged since it was sealed, but OUT OF DATE: release {version} corrects a result or a verdict."
        )
    elif release.age == "later":
        text = Message("unchanged since it was sealed, but NOT CONFIRMED: release {version} is older than the report.")
    else:
        text = Message("unchanged since it was sealed, but NOT ACCEPTED.")
    return language(text.text, version=VERSION)


def _origin(release: Release, language: Language) -> list[Line]:
    if release.age == "same":
        return []
    said = language(
        "release: the report names calcbook {name}, and this is calcbook {version}.", name=release.name, version=VERSION
    )
    if release.age == "unknown":
        said += " " + language("calcbook has had no release of that name.")
    elif release.age == "earlier" and not release.has_earlier_pages:
        said += " " + language("The attached results are not in the form that release {name} wrote.", name=release.name)
    return [Line(said, level="warning")]


def _style(printing: Printing, language: Language) -> list[Line]:
    if printing.style is None:
        return [Line(language("style: the report does not say whether a firm's style was used."))]
    if printing.style:
        return [Line(language("style: the report was printed with “{name}”.", name=printing.style), level="warning")]
    return []


def _worst_first(differences: list[Change]) -> list[Change]:
    return sorted(differences, key=lambda each: each.sort in ("input", "result", "row"))


def _differences(texts: list[str], release: Release, language: Language) -> list[Line]:
    if release.age != "earlier":
        lines = [Line(language("Calculating again does not give the attached results:"), language("FAILED"), "failed")]
        advice = [language("Install release {name}, and verify again.", name=release.name)] * (release.age == "later")
    else:
        said = language(
            "Since release {name}, some results were corrected and some checks were added. This release differs here:",
            name=release.name,
        )
        lines = [Line(said, level="warning")]
        advice = [
            language(
                "An honest report can differ in this way: see “Upgrading” in the manual. Use the new verdict, and ask "
                "for a new report. Only the old release can prove that it gave the old figures."
            )
        ]
    return lines + _listed(texts, _MOST_LISTED, language) + [Line(each, level="warning") for each in advice]


def _listed(texts: Sequence[str], most: int, language: Language) -> list[Line]:
    more = [language("… and {count} more.", count=len(texts) - most)] * (len(texts) > most)
    return [Line(each, depth=2) for each in (*texts[:most], *more)]


def _agreement(
    name: str, attached: Document, work: jobs.Calculated, release: Release, language: Language
) -> list[Line]:
    lines = [Line(language("recalculated: the attached {file} gives the attached results.", file=name), level="passed")]
    said = [
        language(
            "Compared: inputs, results, checks with their values and limits, what is not checked, warnings and claims."
        )
    ]
    if rough := [tab for tab, each in work.document["calculations"].items() if "tolerances" in each]:
        text = Message("The simulated results of {tabs} are compared to the accuracy of the simulation.")
        said.append(language(text.text, tabs=", ".join(rough)))
    lines += [Line(each, depth=2) for each in said]
    if release.has_earlier_pages and (added := additions(changes(attached, work.document), work.results, language)):
        heading = language("No figure or verdict has changed. Release {version} adds this:", version=VERSION)
        lines += [Line(heading), *_listed(added, _MOST_QUOTED, language)]
    return lines


def _compared_pages(
    pdf: bytes, name: str, attached: Document, work: jobs.Calculated, release: Release, printing: Printing
) -> PageComparison:
    language = Language(printing.language if printing.language in languages() else "en")
    try:
        text = visible_text(pdf)
    except PdfiumError:
        return PageComparison([Flaw("missing", design_verdict(work, language))])
    if release.has_earlier_pages:
        return compare_earlier_pages(attached, work.results, text, language)
    adopt(work.results, attached["calculations"])
    fresh = fresh_printing(work, language, sorted((name, f"{PurePath(name).stem}.json")))
    found = compare_pages(fresh, work.results, text, language, is_rough=_is_rough(attached, work.document))
    if printing.style is None:  # It was printed before the seal named the style, in the words of that time.
        found.excuse_earlier_wording()
    return found


def _is_rough(attached: Document, fresh: Document) -> bool:
    """Whether it took a solver's tolerance to make the results agree."""
    exact = {tab: {**each, "tolerances": {}} for tab, each in fresh["calculations"].items()}
    return any(each.share for each in changes(attached, {"calculations": exact}, in_full=True))


def _flaws(pages: PageComparison, language: Language) -> list[Line]:
    said = [language(_FLAWS[each.sort].text, text=_shortened(each.text), page=each.page) for each in pages.flaws]
    heading = Line(language("The pages do not show what the workbook gives:"), language("FAILED"), "failed")
    return [heading, *_listed(list(dict.fromkeys(said)), _MOST_LISTED, language)]


def _other_text(pages: PageComparison, language: Language) -> list[Line]:
    said = [language("Page {page}: {text}", page=page, text=_shortened(text)) for page, text in pages.other_text]
    heading = Line(language("This text is not in a fresh printing, and is not confirmed:"), level="warning")
    return [heading, *_listed(said, _MOST_QUOTED, language)] if said else []


def _on_pages(pages: PageComparison, release: Release, language: Language) -> list[Line]:
    if release.has_earlier_pages:
        found = language("pages: the failed checks, the values of the checks and the main results can be seen on them.")
        rest = language(
            "Not compared: all other text and figures of the pages. This release cannot print pages of that release."
        )
        return [Line(found, level="warning"), Line(rest, level="warning", depth=2)]
    if pages.not_found:
        found = language("pages: the report has an earlier wording. Look for these passages yourself:")
        return [Line(found, level="warning"), *_listed(list(map(_shortened, pages.not_found)), _MOST_QUOTED, language)]
    shown = Plural(
        "pages: {count} passage with figures or verdicts is as in a fresh printing, and can be seen.",
        "pages: all {count} passages with figures or verdicts are as in a fresh printing, and can be seen.",
    )
    said = []
    if not pages.has_appendix:
        said.append(language("This is a brief report: it has no appendix to compare."))
    said.append(
        language("Not examined: pictures, the lines of charts, and whether the inputs and the author's text are true.")
    )
    return [Line(language(shown, count=pages.confirmed), level="passed"), *(Line(each, depth=2) for each in said)]


def _shortened(text: str) -> str:
    text = "".join(filter(str.isprintable, text.replace("\xa0", " ")))
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"
