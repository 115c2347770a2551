from io import BytesIO

import openpyxl
import weasyprint

from calcbook.messages import ENGLISH
from calcbook.signing import keys, signatures
from calcbook.verifying.visible_text import text_of


def as_seen(*pages):
    """Pages on which every letter can be seen."""
    return text_of([(letter, 6.0, True) for letter in page] for page in pages)


def workbook(kind, *rows):
    book, data = openpyxl.Workbook(), BytesIO()
    book.active.title = "Main"
    for row in (["calculation", kind], ["key", "value", "unit", "claimed"], *rows):
        book.active.append(row)
    book.save(data)
    return data.getvalue()


def sealed_with_other_pages(files, html="<p>A fine design"):
    return signatures.seal(weasyprint.HTML(string=html).write_pdf(), files, keys.throwaway_sealing_key(), ENGLISH)


PIPE = [["length", 1000, "m"], ["diameter", 300, "mm"], ["flow", 200, "l/s"], ["roughness", 0.1, "mm"]]
FAILING_PIPE = workbook("pipe-flow", *PIPE)
"""0.2 m³/s in a bore of 0.3 m is 2.83 m/s, against a limit of 2 m/s."""
