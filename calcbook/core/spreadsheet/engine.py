"""formulon, which calculates one formula at a time from the values that it is given.

Its WebAssembly is called directly. Its own Python wrapper compiles that anew in each process, which takes seconds, and
cannot stop a formula that runs away. The module is given no folder, no network and no terminal.
"""

from __future__ import annotations

import atexit
import gc
import struct
import threading
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, TypeAlias

from calcbook.core.cache import cache_folder, keep, kept
from calcbook.core.spreadsheet.cells import FALSE, TRUE, Content, Failure, Moment, Truth

if TYPE_CHECKING:
    import wasmtime

MOST_OPERATIONS = 5_000_000_000
"""For one formula: about a second."""
MOST_MEGABYTES = 500
_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#GETTING_DATA", "#SPILL!", "#CALC!")
_BLANK, _NUMBER, _LOGICAL, _TEXT, _ERROR = range(5)
_ROOM_FOR_TEXT = 1 << 20

Position: TypeAlias = tuple[int, int, int]
"""The number of a sheet, counted from 0, and a row and column."""

LOCK = threading.RLock()
"""There is one engine in a process. Hold this from giving it the values until the answer is read."""


class Runaway(Exception):
    """A formula needs more operations or memory than it may have."""


def sheet_name(number: int) -> str:
    return f"Sheet_{number}"


class Engine:
    def __init__(self) -> None:
        import wasmtime

        runtime, module = _compiled()
        self._store = wasmtime.Store(runtime)
        self._store.set_wasi(wasmtime.WasiConfig())
        self._store.set_limits(memory_size=MOST_MEGABYTES * 1_000_000)
        self._store.set_fuel(MOST_OPERATIONS)
        linker = wasmtime.Linker(runtime)
        linker.define_wasi()
        on_growth = wasmtime.FuncType([wasmtime.ValType.i32()], [])
        linker.define_func("env", "emscripten_notify_memory_growth", on_growth, lambda _: None)
        self._exports: dict[str, Any] = dict(linker.instantiate(self._store, module).exports(self._store).items())
        self._functions: dict[str, Any] = {}
        self._failures = (wasmtime.Trap, wasmtime.WasmtimeError)
        self._call("_initialize")
        self._answer, self._text = self._call("malloc", 256), self._call("malloc", _ROOM_FOR_TEXT)
        self._book = self._sheets = 0
        self._items: dict[int, Content] = {}
        self.owner: object = None
        """Whose cells it holds."""
        self._cells: dict[Position, Content] = {}
        self.whole_ranges: set[object] = set()
        """Those whose cells it was given, as long as no cell has changed since."""

    def clear(self, owner: object) -> None:
        if self._book:
            self._call("fm_workbook_destroy", self._book)
        self._call("fm_workbook_create_empty", self._answer)
        (self._book,) = self._read("<I")
        self.owner, self._sheets, self._cells, self.whole_ranges = owner, 0, {}, set()

    def knows(self, function: str) -> bool:
        return self._call("fm_function_metadata", self._spelt(function), self._answer) == 0

    def put(self, position: Position, value: Content) -> None:
        known = self._cells.get(position)
        if known == value and type(known) is type(value):
            self._cells[position] = value
            return
        if position in self._cells:
            self.whole_ranges.clear()
        self._cells[position] = value
        self._store.set_fuel(MOST_OPERATIONS)
        where = self._where(position)
        if isinstance(value, Moment):
            value = value.text if value.days is None else value.days
        if value is None:
            self._do("fm_workbook_set_blank", *where)
        elif isinstance(value, Truth):
            self._do("fm_workbook_set_bool", *where, int(value == TRUE))
        elif isinstance(value, str):
            self._do("fm_workbook_set_text", *where, self._spelt(value))
        elif isinstance(value, Failure):
            self._do("fm_workbook_set_error", *where, _ERRORS.index(value.text if value.text in _ERRORS else "#NUM!"))
        else:
            self._do("fm_workbook_set_number", *where, float(value))

    def empty(self, sheet: int) -> None:
        for position in [position for position in self._cells if position[0] == sheet]:
            self.put(position, None)

    def calculate(self, formula: str, position: Position, last_sheet: int) -> tuple[int, int]:
        """The rows and columns of the result, whose items `item` then gives. (0, 0) if the text is no formula."""
        self._store.set_fuel(MOST_OPERATIONS)
        self._items = {}
        self._add_sheets(last_sheet)
        where = self._where(position)
        text = self._spelt("=" + formula)
        if self._call("fm_workbook_evaluate_formula_array", *where, text, self._answer, self._answer + 4):
            return 0, 0
        rows, columns = self._read("<II")
        return rows, columns

    def item(self, index: int) -> Content:
        if index not in self._items:
            self._items[index] = self._item(index)
        return self._items[index]

    def _item(self, index: int) -> Content:
        self._do("fm_workbook_evaluate_formula_array_cell", self._book, index, self._answer)
        sort, payload = self._read("<i4x8s")
        if sort in (_BLANK, _NUMBER):
            return struct.unpack("<d", payload)[0] if sort == _NUMBER else 0.0
        (whole,) = struct.unpack_from("<I", payload)
        if sort == _LOGICAL:
            return TRUE if whole else FALSE
        if sort == _TEXT:
            return self._text_at(whole)
        return Failure(_ERRORS[whole] if sort == _ERROR and whole < len(_ERRORS) else "#VALUE!")

    def _where(self, position: Position) -> tuple[int, int, int, int]:
        sheet, row, column = position
        self._add_sheets(sheet)
        return self._book, sheet, row - 1, column - 1

    def _add_sheets(self, last: int) -> None:
        while self._sheets <= last:
            self._do("fm_workbook_add_sheet", self._book, self._spelt(sheet_name(self._sheets)))
            self._sheets += 1

    def _do(self, name: str, *arguments: float) -> None:
        """A call that can fail only for want of memory."""
        if self._call(name, *arguments):
            engine.cache_clear()
            raise Runaway

    def _call(self, name: str, *arguments: float) -> int:
        try:
            function, makers = self._functions.get(name) or self._function(name)
            return function(self._store, *[make(each) for make, each in zip(makers, arguments, strict=True)])
        except self._failures as error:
            # It was stopped in the middle of its work, so its memory cannot be trusted again.
            engine.cache_clear()
            raise Runaway from error

    def _function(self, name: str) -> Any:
        """With what makes each of its arguments.

        At every call wasmtime asks for the signature, and tries each type on each plain number. Both take longer than
        the call itself.
        """
        from wasmtime import Val

        function = self._exports[name]
        signature = function.type(self._store)
        known = SimpleNamespace(params=signature.params, results=signature.results)
        function.type = lambda store: known
        self._functions[name] = function, [getattr(Val, str(each)) for each in known.params]
        return self._functions[name]

    def _spelt(self, text: str) -> int:
        data = text.replace("\0", " ").encode("utf-8", "replace")[: _ROOM_FOR_TEXT - 1]
        self._exports["memory"].write(self._store, data + b"\0", self._text)
        return self._text

    def _read(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack_from(layout, self._exports["memory"].read(self._store, self._answer, self._answer + 16))

    def _text_at(self, start: int) -> str:
        data = b""
        while b"\0" not in data:
            data += self._exports["memory"].read(self._store, start + len(data), start + 2 * len(data) + 64) or b"\0"
        return data.partition(b"\0")[0].decode("utf-8", "replace")


@cache
def engine() -> Engine:
    return Engine()


def cache_file() -> Path:
    return cache_folder() / f"formulon-{version('formulon')}-wasmtime-{version('wasmtime')}.cwasm"


@cache
def _compiled() -> tuple[wasmtime.Engine, wasmtime.Module]:
    import wasmtime

    # Left to the end of the process, wasmtime's objects would outlive its library and print errors.
    atexit.register(_release)
    settings = wasmtime.Config()
    # Else its memory starts as a file, which fails where the size of files is limited.
    settings.memory_init_cow = False
    settings.consume_fuel = True
    runtime, path = wasmtime.Engine(settings), cache_file()
    if (code := kept(path)) is not None:
        with suppress(wasmtime.WasmtimeError):
            return runtime, wasmtime.Module.deserialize(runtime, code)
    package = find_spec("formulon")
    assert package is not None and package.origin is not None
    module = wasmtime.Module(runtime, (Path(package.origin).parent / "_wasm" / "formulon_capi.wasm").read_bytes())
    keep(path, bytes(module.serialize()))
    return runtime, module


def _release() -> None:
    engine.cache_clear()
    _compiled.cache_clear()
    gc.collect()
