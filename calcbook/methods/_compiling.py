"""What the kinds that use the transient solver say while it is compiled."""

import logging


def announce_compiling() -> None:
    logging.getLogger("calcbook").warning("Compiling the transient solver. This happens only once.")
