"""Finding English in what ought to be another language, by the vocabulary of the catalogue's English side."""

import io
import re
from collections import Counter
from functools import cache

import lxml.html
import openpyxl

from calcbook.core.bibliography import bibliography
from calcbook.core.registry import all_kinds, find_kind
from calcbook.core.run import outline_of
from calcbook.languages import FOLDER, IN_BRACES, forms, parsed
from calcbook.messages import PIPE_WORDS, UNIT_WORDS

# A key with underscores, and a path such as Tab.key, are no words.
# Also Albanian words, which the catalogue happens to use seldom.
_SHARED = {"absolute", "data", "format", "horizontal", "ideal", "linear", "logo", "segment", "total"}
_SHARED |= {"derivative", "motor", "normal", "standard"}
# The ids that a route gives its own nodes and valves, which are typed like keys, and a subscript.
_ROUTE_ID = re.compile(r"(?<=\d) out\b|\boutlet(?=:|$)|^end$|(?<=\w),out$")
_HELPER = re.compile(r"(§ )?[a-z_]+(\.\w+)+|needed|wanted|optional|unused")
"""What the folded cells hold for the formulas: the name of a working, or the state that colours an input."""
_LIKE_A_KEY = re.compile(r"(?<![\w.-])[a-z][a-z0-9_-]*")
_WORD = re.compile(r"(?<![\w.])[^\W\d_]{3,}(?![\w]|\.[a-z])")


def words_in(text):
    return set(_WORD.findall(IN_BRACES.sub(" ", text).lower()))


@cache
def vocabulary(code):
    """The words that translations replace more often than they keep. A name such as Gordon is kept."""
    replaced, kept = Counter(), Counter()
    for entry in parsed((FOLDER / f"{code}.po").read_bytes()):
        theirs = words_in(" ".join(forms(entry.string))) if entry.id else set()
        replaced.update(words_in(forms(entry.id)[-1]) - theirs if theirs else ())
        kept.update(theirs)
    return {word for word in replaced if replaced[word] > kept[word]} - _SHARED | set(UNIT_WORDS)


def english_in(texts, code):
    """Each English word, with a text that holds it. A cited work keeps its title."""
    cited = [part.rstrip(".") for work in bibliography().values() for part in (work.title, work.published) if part]
    titles = re.compile("|".join(map(re.escape, sorted(cited, key=len, reverse=True))))
    left = {text: _ROUTE_ID.sub("", titles.sub("", text)) for text in set(texts)}
    return {word: text for text, rest in left.items() for word in words_in(rest) & vocabulary(code)}


def texts_of_report(html):
    """With the words of its drawings. Subscripts belong to symbols."""
    page = lxml.html.fromstring(html)
    for element in page.xpath("//style | //script | //sub"):
        element.text = ""
        element[:] = []
    return [text for text in page.xpath("//text() | //@alt") if text.strip()]


def texts_of_workbook(data, project):
    """Every text, tip and tab name, without the keys and names of pipes, which are typed in English."""
    keys, texts = _keys_of(project), []
    for sheet in openpyxl.load_workbook(io.BytesIO(data), data_only=True):
        texts += [sheet.title, *(rule.prompt for rule in sheet.data_validations.dataValidation if rule.prompt)]
        for cell in (cell for row in sheet.iter_rows() for cell in row if isinstance(cell.value, str)):
            shows_meaning = '("@")' in cell.number_format
            if not (shows_meaning or _HELPER.fullmatch(cell.value)):
                texts.append(cell.value)
    texts = [text.removesuffix("…").rpartition(" ")[0] if text.endswith("…") else text for text in set(texts)]
    return [text if text[:1] == "[" else _without(keys, text) for text in texts]


def _without(keys, text):
    return _LIKE_A_KEY.sub(lambda word: "" if word[0] in keys else word[0], text)


def _keys_of(project):
    keys = {*vars(project.details), *PIPE_WORDS, "opening", "closing", "other", "auto", "run", "mixed", "axial"}
    keys |= {kind.name for kind in all_kinds()}
    for kind in (find_kind(sheet.kind) for sheet in project.sheets):
        outline = outline_of(kind)
        variables = [*outline.values.values(), *(each for t in outline.tables.values() for each in t.columns.values())]
        keys |= {*outline.tables, *outline.check_keys, *(each.key for each in variables)}
        keys |= {option for each in variables if each.rules for option in each.rules.options}
    return keys
