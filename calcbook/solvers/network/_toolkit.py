"""One EPANET project at a time, opened from text, with error codes turned into exceptions."""

from __future__ import annotations

import locale
import re
import threading
from collections.abc import Iterator
from contextlib import ExitStack, chdir, contextmanager
from enum import IntEnum
from functools import cache
from importlib import metadata
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from calcbook.solvers.network.model import NetworkError, SolverUnavailable

FOOT = 0.3048
INCH = 0.0254
GPM = FOOT**3 / 448.831  # EPANET's own roundings, here and below
PSI = FOOT / 0.4333  # as a head of water
HORSEPOWER = 8.814 * FOOT**4  # as flow times head
VISCOSITY = 1.1e-5 * FOOT**2
GRAVITY = 32.2 * FOOT
LEAK = 1e-6 / (100 * FOOT)  # mm² per 100 ft

_FIRST_ERROR = 101  # lower codes are warnings
_FILE_ERRORS = range(301, 310)
_LONGEST_PATH = 259
_ONE_AT_A_TIME = threading.RLock()  # the locale belongs to the whole process


class NodeValue(IntEnum):
    ELEVATION = 0
    PATTERN = 2
    EMITTER = 3
    LEVEL = 8
    OUTFLOW = 9
    HEAD = 10
    DIAMETER = 17
    MIN_VOLUME = 18
    VOLUME_CURVE = 19
    MIN_LEVEL = 20
    MAX_LEVEL = 21
    CAN_OVERFLOW = 26
    SHORTFALL = 27
    EMITTER_FLOW = 29


class LinkValue(IntEnum):
    DIAMETER = 0
    LENGTH = 1
    ROUGHNESS = 2
    MINOR_LOSS = 3
    FIRST_STATUS = 4
    FIRST_SETTING = 5
    FLOW = 8
    STATUS = 11
    SETTING = 12
    PATTERN = 15
    STATE = 16
    POWER = 18
    HEAD_CURVE = 19
    LOSS_CURVE = 24
    VALVE_CURVE = 25
    LEAK_AREA = 26
    LEAK_EXPANSION = 27


class Option(IntEnum):
    TRIALS = 0
    ACCURACY = 1
    EMITTER_EXPONENT = 3
    DEMAND_MULTIPLIER = 4
    FRICTION_LAW = 7
    SPECIFIC_GRAVITY = 12
    VISCOSITY = 13
    CHECK_EVERY = 15  # trials between tests of the states of the links
    CHECK_UNTIL = 16  # later they are tested only once the flows have converged
    DAMPING = 17
    DEMAND_PATTERN = 23
    EMITTER_BACKFLOW = 24
    PRESSURE_UNIT = 25


class State(IntEnum):
    """Of a link. The first three pass no flow."""

    TOO_MUCH_HEAD = 0
    SHUT_BY_TANK = 1
    CLOSED = 2
    OPEN = 3
    ACTIVE = 4
    TOO_MUCH_FLOW = 5
    FLOW_NOT_HELD = 6
    PRESSURE_NOT_HELD = 7


class Toolkit:
    """`toolkit("getcount", 0)` calls EN_getcount on the project and gives its result, or a tuple of several."""

    def __init__(self, library: Any, handle: int) -> None:
        self._library = library
        self._handle = handle
        self.warning = 0  # of the last call

    def __call__(self, name: str, *arguments: object) -> Any:
        code, *results = getattr(self._library, f"EN_{name}")(self._handle, *arguments)
        if code >= _FIRST_ERROR:
            raise NetworkError(code, f"Error {code}")
        self.warning = code
        return results[0] if len(results) == 1 else tuple(results)


def _library() -> Any:
    try:
        import epanet
    except ImportError as error:
        raise SolverUnavailable("missing", str(error)) from None
    if not all(hasattr(epanet, name) for name in ("EN_createproject", "EN_getlinkvalues")):
        raise SolverUnavailable("foreign", str(getattr(epanet, "__file__", None) or epanet))
    return epanet


@cache
def solver_version() -> str:
    """As “EPANET 2.3.5 (epanet-plus 0.3.1)”."""
    _, number = _library().EN_getversion()
    name = f"EPANET {number // 10000}.{number // 100 % 100}.{number % 100}"
    try:
        return f"{name} (epanet-plus {metadata.version('epanet-plus')})"
    except metadata.PackageNotFoundError:
        return name


@contextmanager
def opened(text: str) -> Iterator[Toolkit]:
    """The project that this ASCII input file describes."""
    library = _library()
    with _folder_with(text) as folder:
        try:
            with _ONE_AT_A_TIME, _project(library) as toolkit:
                _open(toolkit, folder)
                yield toolkit
        except NetworkError as error:
            if error.code in _FILE_ERRORS:
                raise SolverUnavailable("files", f"{folder.parent}: {error.details}") from None
            if error.faults:
                raise
            # The report is complete only once the project is closed.
            raise NetworkError(error.code, _complaints(folder / "model.rpt") or error.details) from None


@contextmanager
def _folder_with(text: str) -> Iterator[Path]:
    with ExitStack() as stack:
        try:
            folder = Path(stack.enter_context(TemporaryDirectory(prefix="calcbook-", ignore_cleanup_errors=True)))
            (folder / "model.inp").write_text(text, encoding="ascii")
        except OSError as error:
            raise SolverUnavailable("files", str(error)) from None
        yield folder


def _open(toolkit: Toolkit, folder: Path) -> None:
    """EPANET cannot take a long path, nor on Windows one with a letter such as ë. It then gets the bare names."""
    source, report = str(folder / "model.inp"), str(folder / "model.rpt")
    try:
        if len(source.encode()) <= _LONGEST_PATH:
            toolkit("open", source, report, "")
            return
    except UnicodeEncodeError:
        pass
    except NetworkError as error:
        if error.code not in _FILE_ERRORS:
            raise
    with chdir(folder):  # only while it reads, since the working folder belongs to the whole process
        toolkit("open", "model.inp", "model.rpt", "")


@contextmanager
def _project(library: Any) -> Iterator[Toolkit]:
    numbers = locale.setlocale(locale.LC_NUMERIC)
    _, handle = library.EN_createproject()
    # Creating a project switches to the user's locale, in which 1.5 may not be a number.
    locale.setlocale(locale.LC_NUMERIC, "C")
    try:
        yield Toolkit(library, handle)
    finally:
        library.EN_close(handle)
        library.EN_deleteproject(handle)
        locale.setlocale(locale.LC_NUMERIC, numbers)


def _complaints(report: Path) -> str:
    """The first few errors in EPANET's report, each with the input line that it quotes."""
    text = report.read_text(encoding="latin-1") if report.exists() else ""
    errors = re.findall(r"(?:Input )?Error \d+:(?:.*:[ \t]*\n)?.*", text)
    telling = [error for error in errors if not error.startswith(("Error 200", "Error 110"))] or errors
    return "; ".join(" ".join(error.split()) for error in telling[:5])
