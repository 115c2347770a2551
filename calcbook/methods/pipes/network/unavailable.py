"""What is said when EPANET cannot be run. It is a fault of the computer, and never of the design."""

from __future__ import annotations

from calcbook.messages import Message
from calcbook.solvers.network.model import SolverUnavailable


def unavailable(error: SolverUnavailable) -> tuple[Message, Message]:
    """The fault and its remedy."""
    if error.cause == "files":
        return (
            Message(
                "EPANET cannot use the temporary folder ({details}). Your input is not the cause.",
                details=error.details,
            ),
            Message("Free some disk space, or set the variable TEMP (TMPDIR on Linux and macOS) to another folder."),
        )
    if error.cause == "foreign":
        return (
            Message(
                "The module epanet at {details} belongs to another package, such as owa-epanet, and hides "
                "epanet-plus. Your input is not the cause.",
                details=error.details,
            ),
            Message(
                "Uninstall that package and install epanet-plus again, or give calcbook an environment of its own."
            ),
        )
    return (
        Message("EPANET cannot be loaded ({details}). Your input is not the cause.", details=error.details),
        Message("Install the package epanet-plus again."),
    )
