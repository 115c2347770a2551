"""Where the results of a transient hold only in part: after vapour pressure, or from a doubtful start."""

from __future__ import annotations

from calcbook.core import Sheet
from calcbook.messages import Message, listed
from calcbook.methods.surge.transient._figures import rounded
from calcbook.methods.surge.transient._settings import Settings
from calcbook.solvers.transient import Transient, TransientResult

_SAME_HEAD = 0.01  # m


def report_validity(sheet: Sheet, settings: Settings, case: Transient, result: TransientResult) -> None:
    vapour = result.vapour
    sheet.solved("vapour_time", "t_v", "Vapour pressure is first reached at", vapour and vapour.time, "s")
    if vapour:
        place = Message("node {name}", name=vapour.node) if vapour.node else Message("pipe {name}", name=vapour.pipe)
        if case.cavities:
            sheet.warn(
                None, "The water column separates at {time} s, first at {place}. Peaks that follow the collapse of a "
                "cavity are only approximate.", time=rounded(vapour.time), place=place,
            )  # fmt: skip
            if case.fluid.gas_fraction:
                sheet.note(
                    "Free gas cushions the collapse of a cavity, and peaks only one grid point wide are levelled. "
                    "Both lower the highest head of a run, sometimes by a large amount. A share of free gas of 0 "
                    "leaves both out."
                )
        else:
            sheet.warn(
                None, "Vapour pressure is reached at {time} s, at {place}. With cavitation off, all later results are "
                "invalid.", time=rounded(vapour.time), place=place,
            )  # fmt: skip
    if result.unbalanced_steps:
        sheet.warn(
            None, "In {count} time steps the devices at some node were not fully balanced. Try a shorter step.",
            count=result.unbalanced_steps,
        )  # fmt: skip
    _warn_of_start(sheet, settings, case, result)
    if result.one_way:
        sheet.note(
            "A full or empty tank has shut {links} at the start. The way opens as soon as the flow turns.",
            links=listed(result.one_way),
        )  # fmt: skip


def _warn_of_start(sheet: Sheet, settings: Settings, case: Transient, result: TransientResult) -> None:
    heads, before = result.steady.heads, settings.solved.steady.heads
    sucked = [name for name, node in case.network.nodes.items() if heads[name] < node.elevation - 0.005]
    if sucked:
        sheet.warn(None, "The pressure is negative at the start, at {nodes}.", nodes=listed(sucked))
    piped = {end for pipe in case.network.pipes if pipe.id in result.envelopes for end in (pipe.start, pipe.end)}
    if shut_in := [name for name in result.steady.cut_off if name in piped]:
        sheet.warn(
            None, "Closed links cut off {nodes} at the start, so the starting heads there are arbitrary.",
            nodes=listed(shut_in),
        )  # fmt: skip
    if any(abs(heads[name] - before[name]) > _SAME_HEAD for name in before):
        sheet.note(
            "The settings at time zero differ from the settings of “{tab}”, so the run starts from their own steady "
            "state.",
            tab=settings.source.tab,
        )  # fmt: skip
