"""The language as a firm's own templates get it. They may have been copied from release 0.1.0."""

from __future__ import annotations

from calcbook.messages import Language, Message, Verbatim, retired_translation

_STILL_TRANSLATED = (
    Message("Main results"),
    Message("Checks that pass"),
    Message("{count} of {count} pass"),
    Message("{failed} of {count} fail"),
)
"""Only those templates print these. Naming them here keeps them in the catalogues."""
_ALL_CLEAR = "All design checks pass: {count} of {count}."
_STEPS = "Each step reads:"


class OwnTemplatesLanguage(Language):
    """It replaces the sentences of that release which would now be untrue, and translates those since reworded."""

    def __init__(self, code: str, *, has_unmade: bool) -> None:
        super().__init__(code)
        self._has_unmade = has_unmade

    def __call__(self, wording: str | Message, /, **values: object) -> str:
        if wording == _ALL_CLEAR and self._has_unmade:
            wording = Message("The checks that are made pass. The report also lists checks that are not made.")
        elif isinstance(wording, str) and wording.startswith(_STEPS):
            wording = Message("Each step shows: formula = formula with the numbers = result.")
        elif type(wording) is str and (translation := retired_translation(wording, self.code)):
            wording = Verbatim(translation)
        return super().__call__(wording, **values)
