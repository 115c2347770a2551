"""The vocabulary that a sheet and a table share: inputs, steps, checks and remarks."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from calcbook.core import checks, implicit, ranges, unmade
from calcbook.core.conditions import ALWAYS, NEVER, Cell, Condition
from calcbook.core.dimensions import DefinitionError
from calcbook.core.expressions import Constant, Expr, Term, as_expr
from calcbook.core.ledger import Ledger
from calcbook.core.lookups import Item
from calcbook.core.remarks import Remark
from calcbook.core.trail import Declared, Sense
from calcbook.core.units import unit_named
from calcbook.core.variables import PrintedAs, Rules, Value, Variable
from calcbook.core.verdicts import Check

if TYPE_CHECKING:
    from calcbook.messages import Message


class Scope:
    """On a sheet each call makes a single value. On a table it makes a column, and formulas are over the row."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger

    @property
    def ledger(self) -> Ledger:
        """For the one kind whose steps are typed by the user, and so cannot be written as the calls below."""
        return self._ledger

    def input(
        self,
        key: str,
        symbol: str,
        description: str,
        unit: str = "",
        *,
        default: Expr | float | None = None,
        optional: bool = False,
        above: float | None = None,
        at_least: float | None = None,
        at_most: float | None = None,
        below: float | None = None,
        usual: tuple[float, float] | None = None,
        whole: bool = False,
        limit: bool | Expr = False,
        basis: bool = False,
        printed_as: PrintedAs = "",
        help: str = "",
    ) -> Variable:
        """A number that the user gives. Plain numbers here are in `unit`.

        Outside the bounds it is refused, and outside `usual` warned of. An `optional` one may stay empty: ask `given`.
        A `limit` that takes part in no check is listed as "not checked". As a condition, `limit` says when a default
        matters; otherwise that default is not printed. An input on the right of a check is a limit in any case.
        `basis` marks a property of the water or the air, for the report's design basis.
        """
        named = unit_named(unit)
        bounds = [None if bound is None else named.to_si(bound) for bound in (above, at_least, at_most, below)]
        usual = usual and (named.to_si(usual[0]), named.to_si(usual[1]))
        rules = Rules(optional, bounds[0], bounds[1], bounds[2], bounds[3], usual, whole)
        if limit is not False:
            rules = replace(rules, limit=as_expr(limit))
        if default is not None and not isinstance(default, Expr):
            default = Constant(named.to_si(default), named)
        variable = Variable(key, symbol, description, named, "input", formula=default, rules=rules, help=help)
        variable.printed_as, variable.in_basis = printed_as, basis
        self._ledger.ask(variable)
        if not self.is_refused:  # Only an output shows these remarks.
            ranges.watch_range(self._ledger, variable, rules)
        return variable

    def choice(
        self,
        key: str,
        description: str,
        options: Sequence[str],
        *,
        default: Term | None = None,
        optional: bool = False,
        variants: bool = False,
        help: str = "",
    ) -> Variable:
        """One of fixed keys, offered as a drop-down. `variants` marks published variants of one method."""
        return self._text(key, description, default, Rules(optional, options=tuple(options), variants=variants), help)

    def text(
        self, key: str, description: str, *, default: Term | None = None, optional: bool = False, help: str = ""
    ) -> Variable:
        return self._text(key, description, default, Rules(optional), help)

    def step(
        self,
        key: str,
        symbol: str,
        description: str,
        formula: Term,
        unit: str = "",
        *,
        when: Expr | None = None,
        method: str = "",
        headline: bool = False,
        to_buy: bool = False,
        compared: bool = False,
        hidden: bool = False,
        decimals: int | None = None,
        printed_as: PrintedAs = "",
    ) -> Variable:
        """A live formula. Where `when` does not hold it has no value; anywhere else it must come to one."""
        expression = as_expr(formula)
        variable = Variable(key, symbol, description, unit_named(unit), "step", expression.sort, formula=expression)
        variable.when, variable.method, variable.decimals = when, method, decimals
        variable.headline, variable.to_buy, variable.hidden = headline or to_buy, to_buy, hidden
        variable.compared, variable.printed_as = compared, printed_as
        return self._ledger.calculate(variable)

    def solved(
        self,
        key: str,
        symbol: str,
        description: str,
        value: Value,
        unit: str = "",
        *,
        method: str = "",
        headline: bool = False,
        to_buy: bool = False,
        compared: bool = False,
        hidden: bool = False,
        decimals: int | None = None,
        printed_as: PrintedAs = "",
    ) -> Variable:
        """A value from a solver, in SI: a number or a text, or for a column one for each row. `None` is no value."""
        variable = Variable(key, symbol, description, unit_named(unit), "solved", method=method, decimals=decimals)
        variable.headline, variable.to_buy, variable.hidden = headline or to_buy, to_buy, hidden
        variable.compared, variable.printed_as = compared, printed_as
        return self._ledger.hold(variable, value)

    def iterate(
        self,
        key: str,
        symbol: str,
        description: str,
        improve: Callable[[Expr], Expr],
        unit: str = "",
        *,
        start: Term,
        passes: int,
        shown: Callable[[Expr], Expr] | None = None,
        **options: Any,
    ) -> Variable:
        """The x for which x = improve(x), by a fixed number of live passes. If they do not settle, it is refused.

        `shown` is the equation as it is published, where `improve` is a quicker form. Options are those of `step`.
        """
        settled = implicit.fixed_point(self._ledger, key, unit, improve, start, passes, options.get("when"))
        variable = self.step(key, symbol, description, settled, unit, **options)
        variable.shown_as = (shown or improve)(variable)
        return variable

    def solve(
        self,
        key: str,
        symbol: str,
        description: str,
        equation: Callable[[Expr], tuple[Expr, Term]],
        unit: str = "",
        *,
        between: tuple[Term, Term],
        shown: bool = True,
        **options: Any,
    ) -> Variable:
        """The x at which the two sides of `equation(x)` are equal, by live bisection. Options are those of `step`.

        The left side must be below the right at the lower end and above it at the upper, or the input is refused.
        """
        root = implicit.bisection(self._ledger, key, unit, equation, between, options.get("when"))
        variable = self.step(key, symbol, description, root, unit, **options)
        variable.shown_as = implicit.equation_at(variable, equation, shown)
        return variable

    def check(
        self,
        key: str,
        description: str,
        condition: Expr,
        *,
        when: Expr | None = None,
        needs: Sequence[Variable] = (),
        on_request: bool = False,
        finished: Expr | None = None,
        numerical: bool = False,
        unit: str | None = None,
        ratio: bool = True,
        remedy: str = "",
        cures: Sequence[Variable | Item] = (),
    ) -> Check:
        """A design check, best written `value <= limit` or `value >= limit`.

        It applies where `when` holds, and there it is "not checked" while one of `needs` has no value. `given(x)` in
        `when` counts as a need too if x is compared, unless the check is made only `on_request`: that is, unless a
        design is safe without it. The check fails where `finished` does not hold. A `numerical` one tests the solver.
        Say `ratio=False` where value over limit means nothing, as for levels and temperatures.
        On a failure, each input in `cures` is searched for the value that passes and fails no other check.
        An `Item` names one row of an input column.
        """
        check = checks.build(
            self._ledger, key, description, condition,
            when=when, needs=needs, on_request=on_request, finished=finished, unit=unit, ratio=ratio,
        )  # fmt: skip
        check.remedy, check.numerical, check.curable_by = remedy, numerical, tuple(cures)
        whole = [each for each in cures if isinstance(each, Variable)]
        if any(each.role != "input" or each.table not in (None, self._ledger.table) for each in whole):
            raise DefinitionError(f"The cures of {key!r} must be single inputs, or input columns of its table")
        return check

    def not_checked(
        self,
        key: str,
        description: str,
        *,
        needs: Sequence[Variable | str] = (),
        when: Expr | None = None,
        reason: Message | None = None,
    ) -> Check:
        """List a check as "not checked" where `when` holds, for what `check` itself cannot see.

        `needs` are inputs, or the keys of inputs and tables that are not asked for on this branch.
        """
        return unmade.declare(self._ledger, key, description, needs, when, reason)

    def advise(self, check: Check, text: str, /, *, when: Expr | None = None, **values: object) -> None:
        """Advice with figures on a failed check, in place of its `remedy`. On a table they are the worst row's.

        The first advice is given whose `when` holds and whose figures all have a value.
        """
        check.advices.append(Remark("note", text, values, when))

    def warn(self, condition: Expr | None, text: str, **values: object) -> None:
        """A warning in every output while `condition` holds; always, if it is `None`. On a table, name `{rows}`."""
        self._ledger.remark("warning", text, values, condition)

    def note(self, text: str, *, when: Expr | None = None, main: bool = False, **values: object) -> None:
        """A sentence of explanation at this point of the appendix. A `main` one is in the body of the report."""
        remark = self._ledger.remark("note", text, values, when)
        if main:
            self._ledger.calculation.main_parts.append(remark)

    def require(self, condition: Expr, at: Variable, fault: str, remedy: str, **values: object) -> None:
        """Refuse the input unless `condition` holds, naming the cell of `at`; on a table, in each row concerned."""
        self._ledger.require(condition, at, fault, remedy, values)

    def refuse(self, at: Variable | None, fault: Message, remedy: Message, *, row: int = 0) -> None:
        """Refuse the input for a fault that Python has found. Report them all, then call `stop_if_refused`."""
        self._ledger.refuse(at, fault, remedy, row)

    def mark_needed(
        self, *keys: str, when: Condition | Expr = ALWAYS, unless: Condition = NEVER, surely: bool = True
    ) -> None:
        """Tell the form when inputs or tables are needed, where Python code hides it.

        Say `surely=False` if the figures, or another sheet, can sometimes let them stay empty.
        """
        self._mark(keys, "needed" if surely else "likely", when, unless)

    def mark_wanted(self, *keys: str, when: Condition | Expr = ALWAYS) -> None:
        """Tell it exactly when a check that matters stays "not checked" without them."""
        self._mark(keys, "wanted", when)

    def mark_used(self, *keys: str, when: Condition | Expr = ALWAYS) -> None:
        """Tell it exactly when they are asked for at all."""
        self._mark(keys, "asked", when)

    def is_default(self, variable: Variable, *, matters: Expr | None = None) -> bool:
        """Whether an input is left to its default. Ask this, not the variable, where a verdict depends on the answer.

        The live sheet says "run again" when the answer changes, while `matters` holds.
        """
        self._ledger.calculation.watched_typing.append((variable, matters))
        return bool(variable.defaulted)

    def watch_link(self, variable: Variable) -> None:
        """A check depends on where the link of an input leads, so a link that is typed or removed needs a new run."""
        if variable.role == "input" and len(self._ledger.run.project.sheets) > 1:
            self._ledger.calculation.watched_typing.append((variable, None))

    def formula_sources(self, variable: Variable) -> list[Variable]:
        """What the user's own formulas in an input rest on. `Variable.sources` has these only after the run."""
        return self._ledger.run.authored.sources_so_far(variable)

    @property
    def is_refused(self) -> bool:
        return self._ledger.calculation.tab in self._ledger.run.failed

    def stop_if_refused(self) -> None:
        self._ledger.stop_if_refused()

    def _mark(self, keys: Sequence[str], what: Sense, when: Condition | Expr, unless: Condition = NEVER) -> None:
        table = self._ledger.table.name if self._ledger.table else ""
        self._ledger.calculation.trail += [Declared(Cell(table, key), what, when, unless) for key in keys]

    def _text(self, key: str, description: str, default: Term | None, rules: Rules, help: str) -> Variable:
        if isinstance(default, str) and rules.options and default not in rules.options:
            raise DefinitionError(f"The default of {key!r} is none of its options")
        formula = None if default is None else as_expr(default)
        variable = Variable(key, "", description, unit_named(""), "input", "text", formula=formula, rules=rules)
        variable.help = help
        return self._ledger.ask(variable)
