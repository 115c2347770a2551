"""What the English and Albanian headers of a survey mean."""

from __future__ import annotations

import re

from calcbook.survey.lines import METRES_IN
from calcbook.workbook.reading.words import folded

_PARTIAL, _LEVEL = (
    r"partial|pjes\w*|interval|increment\w*|between|midis|ndermjet",
    r"levels?|elev\w*|kuot\w*|z|nivel\w*",
)
_MEANINGS = (
    ("skip", r"\b(lat\w*|lon\w*|lng|slope|pjerr\w*|water|uji\w*|piezo\w*|diff\w*|disnivel\w*|diamet\w*|error|rms)\b"),
    ("distance", rf"\b({_PARTIAL})\b"),
    ("depth", r"\b(depth|thell\w*)\b"),
    ("invert", r"\b(invert|il)\b"),
    ("pipe-level", rf"^(?=.*\b({_LEVEL})\b).*\b(pipe|tub\w*|axis|aks\w*|design|projekt\w*)\b|^(pipe )?axis$|^aksi?\b"),
    ("easting", r"\b(east\w*|lindj\w*)\b|^(koord\w* |coord\w* )?[ex]( coord\w*)?$"),
    ("northing", r"\b(north\w*|veri\w*)\b|^(koord\w* |coord\w* )?y( coord\w*)?$"),
    ("chainage", r"\b(chainage|ch|progresiv\w*|prog|kilomet\w*|stationing|cumul\w*|kumul\w*)\b|^km$"),
    ("ground", r"\b(ground|terrain|terren\w*|tok[ae]s?|gl|ngl|ogl|egl)\b"),
    ("level", rf"\b({_LEVEL}|height|lartes\w*|altitud\w*|rl|h)\b"),
    ("length", r"\b(dist\w*|larges\w*|length|gjates\w*)\b|^l$"),
    ("station", r"\b(station|sta|stacion\w*|piket\w*|pk)\b"),
    ("code", r"\b(code|kod\w*|desc\w*|pershkrim\w*|remarks?|notes?|shenim\w*|comments?|koment\w*|feature)\b|^d$"),
    ("name", r"\b(points?|name|id|pik\w*|em(ri|er\w*)|label)\b|^(p|pt|pn|pnt)$"),
    ("number", r"^(no|nr|num\w*|n|nr rendor)$"),
)  # fmt: skip
_UNIT = re.compile(r"\b(km|cm|mm|m|ft|feet)\b")
_FILLERS = re.compile(r"\b(m ?a ?s ?l|a ?s ?l|m ?n ?d|m ?n ?m|in|ne|metres|meters|metra)\b")


def words_of(header: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    return " ".join(re.findall(r"[a-z]+", folded(spaced)))


def meaning_of(header: str) -> str:
    """A role, or a word that the other columns must settle, such as `length`; "" if it is not known."""
    words = words_of(header)
    bare = " ".join(_UNIT.sub("", _FILLERS.sub("", words)).split()) or words
    return next((meaning for meaning, pattern in _MEANINGS if re.search(pattern, bare)), "")


def unit_of(header: str) -> str:
    units = [unit.replace("feet", "ft") for unit in _UNIT.findall(words_of(header))]
    return units[-1] if units and units[-1] in METRES_IN else "km" if "kilomet" in header.casefold() else ""


def rejoined(words: list[str]) -> list[str]:
    """Headers that single spaces have split: a unit, or the second word of a name, joins the word before it."""
    joined: list[str] = []
    for word in words:
        pair = words_of(f"{joined[-1]} {word}") if joined else ""
        is_unit = word[0] in "[(" or (words_of(word) in ("m", "km", "e", "i") and word.islower() and len(words) > 2)
        is_pair = re.fullmatch(r"(ground|pipe|invert) (level|elev\w*)|kuota (e )?\w+(it|es)|point (no|name|id)|"
                               r"distanca (progresive|pjesore)|nr (i )?pikes", pair)  # fmt: skip
        if joined and (is_unit or is_pair):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined
