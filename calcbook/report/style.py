"""The style sheet, with all that it refers to written into it, and a firm's own changes to it."""

from __future__ import annotations

import base64
import mimetypes
import re
from pathlib import Path

from calcbook import fonts
from calcbook.core.errors import InputError, Place, Problem
from calcbook.messages import Message

TEMPLATES = Path(__file__).parent / "templates"
_ADDRESS = re.compile(r"""url\(\s*(?:"([^"]*)"|'([^']*)'|([^)\s]*))\s*\)""", re.IGNORECASE)
_COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)
_FACE_RULES = {"regular": "", "bold": "font-weight:bold;", "italic": "font-style:italic;"}


def style_sheet(style: Path | None, *, embed_fonts: bool, on_screen: bool = False) -> str:
    rules = [_font_face(face, embed_fonts) for face in fonts.FACES]
    rules += [f'.t{size}{{font-feature-settings:"ss{size:02}"}}' for size in range(1, len(fonts.TALL_HEIGHTS) + 1)]
    rules.append((TEMPLATES / "report.css").read_text(encoding="utf-8"))
    if on_screen:
        rules.append((TEMPLATES / "screen.css").read_text(encoding="utf-8"))
    if style is not None:
        rules += map(_own_sheet, sorted(style.glob("*.css")) if style.is_dir() else [style])
    return "\n".join(rules).replace("</", "<\\/")


def asset(style: Path | None, name: str) -> str:
    """A picture or font in the firm's style folder, as a `data:` address."""
    folder = (style if style is None or style.is_dir() else style.parent) or TEMPLATES
    path = (folder / name).resolve()
    if not path.is_relative_to(folder.resolve()) or not path.is_file():
        fault = Message("The style refers to “{name}”, which is not a file in {folder}.", name=name, folder=folder)
        raise style_error(fault, Message("Copy the file into that folder: a report loads nothing from elsewhere."))
    return data_address(path.read_bytes(), mimetypes.guess_type(path.name)[0] or "application/octet-stream")


def data_address(data: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"


def css_string(text: str) -> str:
    return '"' + "".join(letter if letter.isalnum() else f"\\{ord(letter):06x} " for letter in text) + '"'


def style_error(fault: Message, remedy: Message) -> InputError:
    return InputError([Problem(Place(), fault, remedy)])


def _font_face(face: fonts.Face, embed: bool) -> str:
    file = fonts.font_file(face)
    address = data_address(file.read_bytes(), "font/ttf") if embed else file.as_uri()
    return f'@font-face{{font-family:"{fonts.FAMILY}";{_FACE_RULES[face]}src:url("{address}")}}'


def _own_sheet(path: Path) -> str:
    def written_in(found: re.Match[str]) -> str:
        name = found[1] or found[2] or found[3] or ""
        return found[0] if name.startswith(("data:", "#")) else f'url("{asset(path, name)}")'

    try:
        text = path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeDecodeError):
        fault = Message("The style {path} cannot be read.", path=path)
        raise style_error(
            fault, Message("Give the path of a CSS file saved as UTF-8, or a folder of templates.")
        ) from None
    text = _COMMENT.sub("", text)
    if "@import" in text.lower():
        fault = Message("The style {path} has an @import, but a report loads nothing.", path=path)
        raise style_error(fault, Message("Put the CSS files in one folder, and give that folder as the style."))
    return _ADDRESS.sub(written_in, text)
