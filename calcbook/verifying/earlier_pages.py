"""The pages of release 0.1.0, which this release cannot print again. Their verdict and main figures can be checked."""

from __future__ import annotations

import re
import unicodedata

import numpy as np

from calcbook.comparison import Document
from calcbook.core.figures import figure
from calcbook.core.results import Results
from calcbook.core.variables import Variable
from calcbook.messages import Language, Message
from calcbook.verifying.all_clear import false_all_clears
from calcbook.verifying.flaws import Flaw, PageComparison
from calcbook.verifying.visible_text import VisibleText, squeezed

_NUMBER = re.compile(r"(−?\d+)(?:[.,](\d+))?(?:×10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+))?")
_FAILING = Message("Design checks that fail: {failed} of {count}.")


def compare_earlier_pages(
    attached: Document, results: Results, text: VisibleText, language: Language
) -> PageComparison:
    """For attached results that this release confirms."""
    found, sheets = PageComparison(), attached["calculations"]
    checks = [check for each in sheets.values() for check in each["checks"]]
    if failed := sum(not check["passed"] for check in checks):
        verdict = language(_FAILING.text, failed=failed, count=len(checks))
        marks = text.letters.count(squeezed("✗" + language("fails")))
        if squeezed(verdict) not in text.letters or marks < failed:
            found.flaws.append(Flaw("missing", verdict))
        clear = {tab: len(each["checks"]) for tab, each in sheets.items() if all(c["passed"] for c in each["checks"])}
        found.flaws += false_all_clears(text.letters, text, clear, fails=True)
    printed = _Numbers(text.spaced)
    for tab, sheet in sheets.items():
        calculation, keys = results.calculations[tab], {check["key"] for check in sheet["checks"]}
        figures = [
            (each.description, each)
            for key, each in calculation.values.items()
            if each.headline and key in sheet["values"]
        ]
        figures += [
            (each.description, each.value) for each in calculation.checks if each.key in keys and each.value is not None
        ]
        for description, variable in figures:
            if variable.sort != "number" or printed.show(variable):
                found.confirmed += 1
            else:
                found.flaws.append(
                    Flaw("missing", f"{tab}: {language(description)} {figure(variable).in_language(language)}")
                )
    return found


class _Numbers:
    def __init__(self, text: str) -> None:
        values, last_digits = [], []
        for whole, decimals, power in set(_NUMBER.findall(re.sub(r"(?<=\d)[\u202f\u2009](?=\d{3})", "", text))):
            exponent = unicodedata.normalize("NFKD", power).replace("−", "-")
            scale = 10.0 ** int(exponent) if re.fullmatch(r"-?\d{1,2}", exponent) else 1.0
            values.append(float(f"{whole.replace('−', '-')}.{decimals}") * scale)
            last_digits.append(10.0 ** -len(decimals) * scale)
        self._values, self._last_digits = np.array(values), np.array(last_digits)

    def show(self, variable: Variable) -> bool:
        """Rounded to whatever digits are printed, in any unit in which that release may have printed it."""
        for unit in (variable.unit, variable.usual_unit, variable.unit.si):
            value = float(unit.from_si(variable.stored))
            # A bare 3, such as the number of a page, does not stand for 2.83.
            within = np.where(self._last_digits < 1, self._last_digits, min(1.0, 0.01 * abs(value))) * 0.501
            if np.any(np.abs(self._values - value) <= np.minimum(within, max(0.02 * abs(value), 0.0051)) + 1e-9):
                return True
        return False
