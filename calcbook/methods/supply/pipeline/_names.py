"""The cells that name another sheet, a point of the main, or a pipe."""

from __future__ import annotations

from calcbook.catalogues.pipes import pipes
from calcbook.core.names import Among, NameTest, TabOf
from calcbook.messages import Message
from calcbook.methods.supply.pipeline.line import AUTOMATIC, KIND

_NO_POINT = Message("The profile of “{tab}” has no point with the id “{name}”.")
_NO_PIPE = Message("The pipe “{name}” is in neither the catalogue nor own_pipes.")
NAMES: dict[str, NameTest] = {
    "pump_station": TabOf(["pump-station"]),
    "branch_of": TabOf([KIND]),
    "branch_point": Among(["profile.id"], _NO_POINT, on="branch_of", any_case=True, has_gaps=True),
    "profile.pipe": Among(
        ["own_pipes.name"], _NO_PIPE, also=lambda: [*pipes()["name"].stored, AUTOMATIC], any_case=True
    ),
}
