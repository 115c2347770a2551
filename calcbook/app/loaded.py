"""All that the jobs import. On Linux one process loads it, and each worker is a copy of that process."""

import gc
from importlib import import_module

from calcbook.report.printing import load_weasyprint

for _module in ("app.calculating", "app.tasks", "signing.signatures", "word", "workbook.reading", "workbook.writing"):
    import_module(f"calcbook.{_module}")
load_weasyprint()
gc.freeze()
