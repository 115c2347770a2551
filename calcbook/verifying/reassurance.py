"""A sentence that a template adds, and that calls the design safe in its own words.

Only plain statements are found. A firm's address, motto or conditions must not be taken for one.
"""

from __future__ import annotations

import re

from calcbook.workbook.reading.words import folded

_DESIGN = r"(?:the|this|these|our|all) (?:\w+ )?(?:design|calculation|pipeline|main|scheme|system|result)s?"
_GOOD = r"safe|adequate|acceptable|satisfactory|sound|correct|compliant|ok|fine|in order|fit for|ready for"
_CHECKS = r"(?:all|every) (?:the )?(?:\w+ )?(?:checks?|criteria|requirements?|limits?)"
_PROJEKTI = r"(?:projekt|projektim|llogaritj|tubacion|sistem|rezultat)\w*"
_STATEMENTS = re.compile(
    rf"\b(?:{_DESIGN}|^design) (?:(?:is|are|was|were) (?:found (?:to be )?)?(?:\w+ly )?(?:{_GOOD})|pass(?:e[sd])?)\b"
    rf"|\b{_DESIGN} (?:meets?|satisf(?:y|ies)|complies with) {_CHECKS}\b"
    rf"|\b{_CHECKS} (?:(?:is|are|was|were) )?(?:pass(?:e[sd])?|met|satisfied|fulfilled|ok)\b"
    rf"|\b{_PROJEKTI} (?:eshte|jane) (?:plotesisht )?(?:(?:i|e|te) (?:sigurt|sakt|pranuesh)\w*|ne rregull)"
    rf"|\b{_PROJEKTI} (?:i )?(?:ploteson|kalon) te gjitha\b"
    r"|\bte gjitha (?:kontrollet|kriteret|kerkesat) (?:plotesohen|kalojne|jane plotesuar)"
)
_CONDITION = re.compile(
    r"\b(?:if|when|once|unless|until|whether|only|provided|except|not|nor|never|nese|kur|vetem|pervec|nuk)\b"
)
_OUR_OWN = re.compile(r"all design checks pass|passes the checks of its own sheets")
"""These may be true of a part of the design. The first is judged by its place."""


def reassurance_in(text: str) -> str:
    """The first such sentence, or ""."""
    for sentence in re.split(r"(?<=[.!?;])\s+", text):
        plain = _OUR_OWN.sub("", " ".join(re.findall(r"\w+", folded(sentence))))
        if _STATEMENTS.search(plain) and not _CONDITION.search(plain) and not sentence.endswith("?"):
            return sentence
    return ""
