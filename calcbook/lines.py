"""What a command has to say, as plain data. The terminal and the local page both show it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

Level: TypeAlias = Literal["plain", "heading", "passed", "failed", "warning"]


@dataclass(frozen=True)
class Line:
    text: str
    label: str = ""
    """A word or two before the text. The labels of neighbouring lines form a column."""
    level: Level = "plain"
    depth: int = 1
    """How far the line is indented."""
