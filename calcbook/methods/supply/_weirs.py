"""The flow over weirs whose nappe falls freely."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import Expr, Sheet, Term, Variable, given, quantity, select, sqrt, tan, where

BROAD_CREST = 0.385
_CAPILLARY_HEAD = quantity(1.25, "mm")


def rectangular_head(flow: Expr, coefficient: Term, width: Expr, g: Expr) -> Expr:
    """The inverse of Q = μ·b·√(2g)·H^1.5."""
    return (flow / (coefficient * width * sqrt(2 * g))) ** (2 / 3)


@dataclass(frozen=True)
class Weir:
    kind: Variable
    width: Variable
    angle: Variable
    height: Variable
    coefficient: Variable
    g: Variable

    def flow(self, head: Expr) -> Expr:
        root = sqrt(2 * self.g)
        rehbock = 2 / 3 * self._rehbock(head) * self.width * root * (head + _CAPILLARY_HEAD) ** 1.5
        flows = {
            "broad-crested": self.coefficient * self.width * root * head**1.5,
            "sharp-crested": 2 * self.coefficient / 3 * self.width * root * head**1.5,
            "rehbock": rehbock,
            "v-notch": 8 * self.coefficient / 15 * tan(self.angle / 2) * root * head**2.5,
        }
        return select(self.kind, flows)

    def head(self, sheet: Sheet, flow: Expr) -> Expr:
        is_rehbock, g = self.kind.equals("rehbock"), self.g
        implicit = sheet.solve(
            "rehbock_head", "H", "Head by Rehbock", lambda head: (self.flow(head), flow), "m", hidden=True,
            between=(-_CAPILLARY_HEAD * (1 - 1e-9), quantity(20, "m")), when=is_rehbock,
        )  # fmt: skip
        heads = {
            "broad-crested": rectangular_head(flow, self.coefficient, self.width, g),
            "sharp-crested": rectangular_head(flow, 2 * self.coefficient / 3, self.width, g),
            "rehbock": rectangular_head(flow, 2 * self._rehbock(implicit) / 3, self.width, g) - _CAPILLARY_HEAD,
            "v-notch": (15 * flow / (8 * self.coefficient * tan(self.angle / 2) * sqrt(2 * g))) ** 0.4,
        }
        return select(self.kind, heads)

    def _rehbock(self, head: Expr) -> Expr:
        return 0.602 + 0.0832 * head / self.height


def ask_weir(sheet: Sheet, usual_height: Expr, g: Variable) -> Weir:
    kind = sheet.choice(
        "weir", "Weir", ("broad-crested", "sharp-crested", "rehbock", "v-notch"), default="broad-crested",
        variants=True, help="sharp-crested: Poleni's formula. rehbock: a sharp crest across the whole chamber.",
    )  # fmt: skip
    is_notch = kind.equals("v-notch")
    width = sheet.input(
        "weir_width", "b", "Width of the crest", "m", optional=True, above=0, help="Not used for a v-notch."
    )
    sheet.require(is_notch | given(width), width, "This weir needs a width.", "Fill it in.")
    angle = sheet.input("notch_angle", "θ", "Angle of a v-notch", "°", default=90, above=0, below=180, usual=(20, 120))
    height = sheet.input("weir_height", "P", "Weir crest above the floor", "m", default=usual_height, above=0)
    usual = where(is_notch, 0.58, where(kind.equals("broad-crested"), BROAD_CREST, 0.62))
    coefficient = sheet.input(
        "discharge_coefficient", "μ_w", "Discharge coefficient", default=usual, above=0, at_most=1,
        help="If empty: 0.385 for a broad crest, 0.62 for a sharp one, 0.58 for a v-notch. rehbock calculates its own "
        "coefficient.",
    )  # fmt: skip
    sheet.warn(
        coefficient > 1.15 * usual,
        "The discharge coefficient is well above the usual value for this weir, so the water level may be higher.",
    )
    return Weir(kind, width, angle, height, coefficient, g)
