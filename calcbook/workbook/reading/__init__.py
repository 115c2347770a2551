"""From a workbook to a `Project`. The reader tells what was typed, and where; the kinds make sense of it."""

from calcbook.workbook.reading.assembly import file_content, project_from_bytes, read_project

__all__ = ["file_content", "project_from_bytes", "read_project"]
