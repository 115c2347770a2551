"""The text of an EPANET input file, made safe to hand to EPANET whatever its encoding."""

from __future__ import annotations

import codecs
import re

from calcbook.solvers.network._inp_older import OlderLines

_SKIPPED = {
    "QUALITY": "quality",
    "SOURCES": "quality",
    "REACTIONS": "quality",
    "MIXING": "quality",
    "ENERGY": "energy",
    "VERTICES": "drawing",
    "LABELS": "drawing",
    "TAGS": "drawing",
    "BACKDROP": None,
    "REPORT": None,
    "TITLE": None,
}
_FOREIGN_WORD = re.compile(r'[^\s"]*[^\x00-\x7f][^\s"]*', re.ASCII)
_QUOTED_WORDS = re.compile(r'"([^"]*)"')
_ALIAS = re.compile(r"~(\d+)~")


class InpText:
    """`text` is ASCII, holds the hydraulics alone and names no other file. `restored` undoes its aliases."""

    def __init__(self, data: bytes) -> None:
        self.title: list[str] = []
        self.skipped: set[str] = set()
        self.lines: dict[str, list[list[str]]] = {"CONTROLS": [], "RULES": []}  # as words, in capitals
        self.older = OlderLines()
        self._aliases: dict[str, int] = {}
        section, kept = "", []
        for whole in re.split(r"\r\n|\r|\n", _decoded(data)):
            line = whole.partition(";")[0].strip(" \t\x1a\x00")
            if line.startswith("["):
                section = line[1:].partition("]")[0].upper()
                if section == "END":
                    break
            elif line and section == "TITLE":
                self.title.append(line)
            if line and self._keeps(section, line.upper().split()):
                line = _QUOTED_WORDS.sub(lambda found: self._alias(found[1]) if " " in found[1] else found[1], line)
                line = _FOREIGN_WORD.sub(lambda found: self._alias(found[0]), line)
                kept.append(line if line.startswith("[") else self.older.rewritten(section, line))
                if section in self.lines and not line.startswith("["):
                    self.lines[section].append(kept[-1].upper().split())
        self.text = "\n".join([*kept, *self.older.further_lines, "[END]", ""])
        self._words = list(self._aliases)

    def restored(self, text: str) -> str:
        for pump, curve in self.older.pump_curves.items():
            text = text.replace(curve, f"{pump} (curve)")
        words = self._words
        return _ALIAS.sub(lambda found: words[int(found[1])] if int(found[1]) < len(words) else found[0], text)

    def _alias(self, word: str) -> str:
        return f"~{self._aliases.setdefault(word, len(self._aliases))}~"

    def _keeps(self, section: str, words: list[str]) -> bool:
        if not words:
            return False
        if section in _SKIPPED:
            subject = _SKIPPED[section]
            # Every file saved by EPANET has lines for reactions and energy, used or not.
            if subject and not words[0].startswith(("[", "ORDER", "GLOBAL", "LIMITING", "ROUGHNESS", "DEMAND")):
                self.skipped.add(subject)
            return False
        if section == "OPTIONS" and words[0].startswith("QUAL"):
            if words[1:2] != ["NONE"]:
                self.skipped.add("quality")
            return False
        return not (section == "OPTIONS" and words[0].startswith(("HYDR", "MAP")))


def _decoded(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    for encoding in ("utf-8", "cp1252"):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return data.decode("latin-1")
