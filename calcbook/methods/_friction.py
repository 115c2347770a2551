"""Darcy's friction factor λ by each published law. It serves single pipes and the rows of a table alike."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from calcbook.core import PI, Expr, Rows, Sheet, Term, Variable, log10, select, sqrt, where
from calcbook.messages import Message

LAMINAR_BELOW, TURBULENT_ABOVE = 2000, 4000
HAZEN_WILLIAMS = (10.675, 1.852, 4.8704)
"""The constant in SI, and the exponents of the flow and of the bore."""
OUTSIDE_ITS_RANGE = Message(
    "The friction law is used outside its range, and understates the loss. Choose Colebrook's law, and give the "
    "roughness."
)


def colebrook(reynolds: Expr, roughness: Expr, factor: Expr) -> Expr:
    """Colebrook and White, for all turbulent flow. Implicit: it holds where it gives `factor` back."""
    return 1 / (2 * log10(roughness / 3.7 + 2.51 / (reynolds * sqrt(factor)))) ** 2


def swamee_jain(reynolds: Expr, roughness: Expr) -> Expr:
    return 0.25 / log10(roughness / 3.7 + 5.74 / reynolds**0.9) ** 2


def barr(reynolds: Expr, roughness: Expr) -> Expr:
    return 1 / (2 * log10(roughness / 3.7 + 5.13 / reynolds**0.89)) ** 2


def altshul(reynolds: Expr, roughness: Expr) -> Expr:
    return 0.11 * (roughness + 68 / reynolds) ** 0.25


def power_law(reynolds: Expr, roughness: Expr) -> Expr:
    return 0.115 * (roughness + 60 / reynolds) ** 0.25


def moody(reynolds: Expr, roughness: Expr) -> Expr:
    return 0.0055 * (1 + (20000 * roughness + 1e6 / reynolds) ** (1 / 3))


def blasius(reynolds: Expr, roughness: Expr) -> Expr:
    return 0.3164 / reynolds**0.25


def fully_rough(reynolds: Expr, roughness: Expr) -> Expr:
    """Nikuradse. The constant 1.74, which is often printed here, belongs with the radius."""
    return 1 / (1.14 - 2 * log10(roughness)) ** 2


def hazen_williams_gradient(
    flow: Expr, diameter: Expr, coefficient: Expr, constants: Sequence[Term] = HAZEN_WILLIAMS
) -> Expr:
    constant, of_flow, of_bore = constants
    return constant * flow.in_unit("m3/s") ** of_flow / (coefficient**of_flow * diameter.in_unit("m") ** of_bore)


_EXPLICIT: dict[str, Callable[[Expr, Expr], Expr]] = {
    "altshul": altshul,
    "swamee-jain": swamee_jain,
    "barr": barr,
    "moody": moody,
    "power-law": power_law,
    "blasius": blasius,
    "fully-rough": fully_rough,
}
LAWS = ("colebrook", "altshul", "hazen-williams", *list(_EXPLICIT)[1:], "fixed")


def friction_law(sheet: Sheet, laws: Sequence[str] = LAWS, default: Term = "colebrook") -> Variable:
    return sheet.choice("friction_law", "Friction law", laws, default=default, variants=True)


@dataclass(frozen=True)
class Friction:
    """A law and the state of flow that it is applied to. The last two serve laws that not every kind offers."""

    law: Variable
    reynolds: Expr
    relative_roughness: Expr
    hazen_williams: Expr | None = None
    """The factor that is equivalent to Hazen and Williams's loss: see `hazen_williams_factor`."""
    fixed: Expr | None = None

    def factor(self, estimate: Expr) -> Expr:
        """λ by the chosen law. Colebrook's needs an `estimate`, and errs to the other side of the truth from it."""
        offered = self.law.rules.options if self.law.rules else LAWS
        laws: dict[str, Term] = {"colebrook": colebrook(self.reynolds, self.relative_roughness, estimate)}
        if self.hazen_williams is not None:
            laws["hazen-williams"] = self.hazen_williams
        laws |= {name: law(self.reynolds, self.relative_roughness) for name, law in _EXPLICIT.items()}
        if self.fixed is not None:
            laws["fixed"] = self.fixed
        turbulent = select(self.law, {name: law for name, law in laws.items() if name in offered})
        is_laminar = self.reynolds < LAMINAR_BELOW
        return where(
            is_laminar if self.fixed is None else is_laminar & ~self.law.equals("fixed"), 64 / self.reynolds, turbulent
        )

    def step(self, scope: Sheet | Rows, key: str = "friction_factor", when: Expr | None = None) -> Variable:
        """Add the friction factor as a step. Give `when` if the flow can be nil."""
        iterates = self.law.equals("colebrook") & (self.reynolds >= LAMINAR_BELOW)
        estimate = scope.iterate(
            f"{key}_colebrook", "λ", "Friction factor", self._newton,
            start=swamee_jain(self.reynolds, self.relative_roughness), passes=3, hidden=True,
            when=iterates if when is None else when & iterates,
        )  # fmt: skip
        return scope.step(key, "λ", "Friction factor", self.factor(estimate), when=when, method="Darcy", decimals=5)

    def _newton(self, factor: Expr) -> Expr:
        """One pass of Newton's method on 1/√λ in Colebrook's equation."""
        x = 1 / sqrt(factor)
        argument = self.relative_roughness / 3.7 + 2.51 * x / self.reynolds
        return (x - (x + 2 * log10(argument)) / (1 + 2 * 2.51 / math.log(10) / (argument * self.reynolds))) ** -2


def hazen_williams_factor(
    flow: Expr, diameter: Expr, coefficient: Expr, gravity: Expr, constants: Sequence[Term] = HAZEN_WILLIAMS
) -> Expr:
    gradient = hazen_williams_gradient(flow, diameter, coefficient, constants)
    return gradient * gravity * PI**2 * diameter**5 / (8 * flow**2)
