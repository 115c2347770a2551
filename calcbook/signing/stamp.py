"""What a signature looks like on the page: a few lines of text in an embedded font."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from io import BytesIO
from typing import Any

from pyhanko.pdf_utils.content import ResourceType
from pyhanko.pdf_utils.font.opentype import GlyphAccumulator
from pyhanko.pdf_utils.generic import NumberObject, pdf_name
from pyhanko.stamp.base import BaseStamp, BaseStampStyle

from calcbook import fonts
from calcbook.messages import Language
from calcbook.signing.keys import Key, fingerprint, holder

_MARGIN = 5.0
_LEADING = 1.3
_INK, _GREY = b"0.07 0.22 0.39", b"0.3 0.34 0.38"


@dataclass(frozen=True)
class _Line:
    text: str
    size: float
    colour: bytes = _GREY


@dataclass(frozen=True)
class Stamp(BaseStampStyle):
    paragraphs: tuple[_Line, ...] = ()
    border_width: int = 0

    def create_stamp(self, writer: Any, box: Any, text_params: dict) -> BaseStamp:
        return _Drawn(writer, self, box)


def seal_stamp(key: Key, when: datetime, language: Language) -> Stamp:
    meaning = language("This seals the content against change. It certifies no person.")
    return Stamp(
        paragraphs=(
            _Line(meaning, 8.5, _INK),
            _Line(language("Sealed by calcbook on {time}", time=_time(when)), 7),
            _Line(language("Key {fingerprint}", fingerprint=fingerprint(key.certificate)), 7),
        )
    )


def personal_stamp(key: Key, when: datetime, language: Language) -> Stamp:
    return Stamp(
        paragraphs=(
            _Line(language("Digitally signed by"), 6.5),
            _Line(holder(key.certificate), 10, _INK),
            _Line(_time(when), 7),
            _Line(language("Key {fingerprint}", fingerprint=fingerprint(key.certificate)[:24] + " …"), 6.5),
        )
    )


def _time(when: datetime) -> str:
    return f"{when:%Y-%m-%d %H:%M} UTC"


class _Font(GlyphAccumulator):
    def prepare_write(self) -> None:
        """PDF asks for the length of a TrueType program, which pyHanko leaves out."""
        super().prepare_write()
        program = self.cidfont_obj["/FontDescriptor"]["/FontFile2"]
        program["/Length1"] = NumberObject(len(program.data))


class _Drawn(BaseStamp):
    def _render_inner_content(self) -> list[bytes]:
        assert self.writer is not None
        lines = self._fitted()
        font = _Font(self.writer, BytesIO(fonts.font_file("regular").read_bytes()), font_size=1)
        self.set_resource(ResourceType.FONT, pdf_name("/F1"), font.as_resource())
        commands, top = [], (self.box.height + _height(lines)) / 2
        for line in lines:
            place = b"%.2f 0 0 %.2f %.2f %.2f Tm" % (line.size, line.size, _MARGIN, top - line.size)
            # PDF/A forbids the glyph that stands for a missing one.
            text = "".join(letter if fonts.has_glyph(letter) else "?" for letter in line.text)
            commands.append(b"BT %s rg /F1 1 Tf %s %s ET" % (line.colour, place, font.shape(text).graphics_ops))
            top -= line.size * _LEADING
        return commands

    def _fitted(self) -> list[_Line]:
        """Wrapped to the field, and made smaller until it fits."""
        for scale in (1.0, 0.9, 0.8, 0.7, 0.6, 0.5):
            lines = [
                _Line(text, paragraph.size * scale, paragraph.colour)
                for paragraph in self.style.paragraphs
                for text in fonts.wrapped(paragraph.text, (self.box.width - 2 * _MARGIN) / (paragraph.size * scale))
            ]
            if _height(lines) <= self.box.height - 2:
                break
        return lines


def _height(lines: list[_Line]) -> float:
    return sum(line.size for line in lines) * _LEADING
