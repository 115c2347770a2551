"""Pipes that are named from the catalogue, which then fills in their sizes, material, roughness and rating."""

from __future__ import annotations

from calcbook.catalogues.materials import usual_roughness
from calcbook.catalogues.pipes import ask_pipe, of_pipe
from calcbook.core import UNDEFINED, Expr, Rows, Sheet, given, where
from calcbook.methods._records import is_filled

_ROUNDING = 0.005  # the share by which a typed size may differ from the catalogue's


class NamedPipes:
    """Where no pipe is named the column is not asked for, and there are no defaults."""

    def __init__(self, sheet: Sheet, rows: Rows) -> None:
        self._rows = rows
        self.name = None
        if is_filled(sheet, rows, "pipe"):
            self.name = ask_pipe(
                rows,
                "Such as PE100 110 PN16 or DI 200 K9. The name gives the bore, wall, material, roughness and rating.",
            )

    def default(self, key: str, otherwise: Expr | str = UNDEFINED) -> Expr | None:
        return None if self.name is None else of_pipe(self.name, key, otherwise)

    def roughness(self, key: str) -> Expr | None:
        return None if self.name is None else usual_roughness(of_pipe(self.name, "material", ""), key)

    def rating(self, usual: Expr | None) -> Expr | None:
        """The catalogue has no rating for threaded pipe."""
        if self.name is None:
            return usual
        listed = of_pipe(self.name, "rating", 0)
        return where(listed > 0, listed, UNDEFINED if usual is None else usual)

    def compare_with_typed(self, roughness_key: str) -> None:
        rows, name = self._rows, self.name
        if name is None:
            return
        is_listed = of_pipe(name, "number", 0) > 0
        for typed, key in ((rows["diameter"], "bore"), (rows["wall_thickness"], "wall_thickness")):
            listed = rows.step(f"listed_{key}", "", typed.description, of_pipe(name, key, 0), "mm", hidden=True)
            rows.require(
                ~is_listed | (abs(typed - listed) <= _ROUNDING * listed), typed,
                "Pipe {rows} is named {pipe}, for which the catalogue has {listed} here, not {typed}.",
                "Empty this cell, or the name of the pipe.", pipe=name, listed=listed, typed=typed,
            )  # fmt: skip
        material, rating = rows["material"], rows["rating"]
        rows.require(
            ~is_listed | material.equals(of_pipe(name, "material", "")), material,
            "Pipe {rows} is named {pipe}, which is of another material.", "Empty this cell, or the name of the pipe.",
            pipe=name,
        )  # fmt: skip
        listed = rows.step("listed_rating", "", "Pressure rating", of_pipe(name, "rating", 0), "bar(g)", hidden=True)
        rows.require(
            ~(listed > 0) | (rating <= (1 + _ROUNDING) * listed), rating,
            "Pipe {rows} is named {pipe}, which is rated for "
            "only {listed}.", "Empty this cell, or the name of the pipe.",
            pipe=name, listed=listed,
        )  # fmt: skip
        is_usual = rows[roughness_key].equals(usual_roughness(material, roughness_key))
        rows.note(
            "The roughness of {rows} is a usual value for the material in service, which no source confirms.",
            when=is_listed & ~given(rows["friction_factor"]) & is_usual, main=True,
        )  # fmt: skip
