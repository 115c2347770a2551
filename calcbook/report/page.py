"""Filling the templates."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import jinja2
from markupsafe import Markup, escape

from calcbook import fonts
from calcbook._version import VERSION
from calcbook.messages import Language, Message
from calcbook.report import maths
from calcbook.report.content import Content, content_of
from calcbook.report.free_text import picture_address
from calcbook.report.own_wording import OwnTemplatesLanguage
from calcbook.report.player import Players, players_of
from calcbook.report.printing import CONTENT_POLICY, Medium
from calcbook.report.style import TEMPLATES, asset, css_string, style_error, style_sheet
from calcbook.report.template_cache import TemplateCache
from calcbook.report.typesetter import Typesetter
from calcbook.signing import FIELD_LINK, SEAL

# Control characters have no glyph, and those that reverse the direction of writing could turn a figure round.
UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
# Where text just fills a line, a space after it makes WeasyPrint break the line after its first word.
_LOOSE_END = re.compile(r"[ \n]+(?=<(?:tr|td|li|/table|/ul|/p)\b)")
_UNIT_WITH_SLASH = re.compile(r"[\d.,]*\xa0[^\s/<>&]{1,6}/[^\s<>&]{1,12}")
_LISTED_MATHS_EM = 36.0
_HEADER_EM, _CHAPTER_EM = 34, 30


def write_page(
    typesetter: Typesetter,
    medium: Medium,
    *,
    style: Path | None = None,
    review: object = None,
    attachments: Sequence[str] = (),
    brief: bool = False,
) -> str:
    content = content_of(typesetter, on_paper=medium != "screen", brief=brief)
    printable = partial(UNPRINTABLE.sub, "")
    players = players_of(content.calculations, typesetter.language, printable) if medium == "screen" else Players()
    context = vars(content) | {
        "results": typesetter.results,
        "logo": picture_address(content.details.logo) if content.details.logo else None,
        "list_sections": False,
        "review": review,
        "medium": medium,
        "attachments": attachments,
        "css": Markup(style_sheet(style, embed_fonts=medium != "weasyprint", on_screen=medium == "screen")),
    }
    page = _filled(typesetter.language, style, context, content, CONTENT_POLICY + players.policy)
    before, end, after = _LOOSE_END.sub("", printable(page)).partition("</body>")
    return before + players.markup + end + after


def _with_whole_units(text: str) -> Markup:
    """A line may otherwise break after the slash of l/s."""
    return Markup(_UNIT_WITH_SLASH.sub(r'<span class="whole">\g<0></span>', str(escape(text))))


def write_other_page(template: str, language: Language, medium: Medium, context: dict[str, object]) -> str:
    """A document in the report's style that is not made from the results of a run."""
    css = Markup(style_sheet(None, embed_fonts=medium != "weasyprint", on_screen=medium == "screen"))
    environment = _environment(language, None, medium, CONTENT_POLICY)
    page = environment.get_template(template).render(context, medium=medium, css=css)
    return _LOOSE_END.sub("", UNPRINTABLE.sub("", page))


def _environment(language: Language, style: Path | None, medium: object, policy: str) -> jinja2.Environment:
    own_folder = [style] if style is not None and style.is_dir() else []
    built_in = jinja2.FileSystemLoader(TEMPLATES)
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader(
            [_OwnTemplates(own_folder, "utf-8-sig"), built_in, jinja2.PrefixLoader({"calcbook": built_in})]
        ),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        bytecode_cache=TemplateCache(TEMPLATES),
    )
    environment.filters["whole_units"] = escape if medium == "screen" else _with_whole_units
    environment.globals.update(
        language=language,
        symbol=maths.symbol,
        formula_lines=partial(maths.chain, language=language, width=_LISTED_MATHS_EM),
        text_width=fonts.text_width,
        asset=partial(asset, style),
        margin_text=lambda text: Markup(css_string(fonts.shortened(text, _HEADER_EM))),
        short=lambda number, words: fonts.shortened(f"{number} {words}".strip(), _CHAPTER_EM),
        page_count=_page_count(language),
        version=VERSION,
        content_policy=policy,
        field_link=FIELD_LINK,
        seal=SEAL,
    )
    return environment


def _filled(language: Language, style: Path | None, context: dict[str, object], content: Content, policy: str) -> str:
    environment = _environment(language, style, context["medium"], policy)
    has_own_templates = style is not None and style.is_dir()
    if has_own_templates:
        environment.globals["language"] = OwnTemplatesLanguage(language.code, has_unmade=bool(content.summary.unmade))
    try:
        page = environment.get_template("report.html").render(context)
        before, end, after = page.partition("</body>")
        added = (environment.get_template(name).render(context) for name in _left_out(page, content))
        return before + "".join(added) + end + after
    except (jinja2.TemplateError, ArithmeticError, TypeError, ValueError, RecursionError) as error:
        if not has_own_templates:
            raise
        place = f"{error.name}:{error.lineno}: " if isinstance(error, jinja2.TemplateSyntaxError) else ""
        fault = Message("A template in {folder} has a fault: {fault}.", folder=style, fault=f"{place}{error}")
        raise style_error(fault, Message("Correct the template, or remove it to use the built-in template.")) from None


def _left_out(page: str, content: Content) -> Iterator[str]:
    """The templates of those parts that a firm's own do not print, perhaps because they are older than the part."""

    def lacks(anchor: str) -> bool:
        return f' id="{anchor}"' not in page

    if (content.summary.unmade and lacks("not-checked")) or (content.summary.notices and lacks("notices")):
        yield "calcbook/open-points.html"
    for name in ("basis", "sources", "appendix", "drawings"):
        if getattr(content, name) and lacks(name):
            yield f"calcbook/{name}.html"


class _OwnTemplates(jinja2.FileSystemLoader):
    """A firm's blocks.html gets the built-in macros that it does not define."""

    def get_source(self, environment: jinja2.Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        source, path, is_fresh = super().get_source(environment, template)
        if template == "blocks.html":
            names = re.findall(r"{% macro (\w+)", (TEMPLATES / template).read_text(encoding="utf-8"))
            inherited = "".join(f"{{% set {name} = built_in.{name} %}}" for name in names)
            source = '{% import "calcbook/blocks.html" as built_in %}' + inherited + source
        return source, path, is_fresh


def _page_count(language: Language) -> Markup:
    """“Page 3 of 20” as the content of a CSS box."""
    counters = {"{page}": "counter(page)", "{pages}": "counter(pages)"}
    parts = re.split(r"(\{pages?\})", language("Page {page} of {pages}"))
    return Markup(" ".join(counters.get(part) or css_string(part) for part in parts if part))
