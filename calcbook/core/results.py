"""What a run produces: all that any writer needs, and nothing of any one kind."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from calcbook.core.animations import Animation
from calcbook.core.body import Adopted
from calcbook.core.charts import Chart, Plan, Sketch
from calcbook.core.dimensions import DefinitionError
from calcbook.core.expressions import Expr
from calcbook.core.profiles import Profile
from calcbook.core.project import Project, TypedSheet
from calcbook.core.remarks import Remark
from calcbook.core.scheme import Scheme
from calcbook.core.trail import Trail
from calcbook.core.variables import Table, Variable
from calcbook.core.verdicts import Check, Tally
from calcbook.messages import Message

if TYPE_CHECKING:
    from calcbook.core.registry import Kind


@dataclass(frozen=True)
class Section:
    title: str


Drawing: TypeAlias = Chart | Plan | Profile | Sketch | Scheme
Part: TypeAlias = "Section | Variable | Table | Check | Remark | Drawing"
Depiction: TypeAlias = "Callable[[Calculation, Results], Scheme]"
_P = TypeVar("_P")


@dataclass(eq=False)
class Calculation:
    tab: str
    kind: Kind
    typed: TypedSheet
    parts: list[Part] = field(default_factory=list)
    """In the order of the definition. Columns are not listed: their table is."""
    values: dict[str, Variable] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    watched: list[Expr] = field(default_factory=list)
    """What Python has read. If any of it changes in the workbook, the solver values or the layout are out of date."""
    watched_typing: list[tuple[Variable, Expr | None]] = field(default_factory=list)
    """Inputs of which Python has asked whether they are typed, linked or empty; each with when the answer matters."""
    trail: Trail = field(default_factory=list)
    has_faulty_design: bool = False
    """It is refused for more than what single cells hold."""
    is_past_a_stop: bool = False
    """It is refused, and goes on only to find further faults."""
    sources: list[Calculation] = field(default_factory=list)
    linked_tabs: dict[str, None] = field(default_factory=dict)
    """Those that its links and the user's formulas lead to, or that it is compared with, in order."""
    notices: list[Message] = field(default_factory=list)
    """On the typing of the sheet rather than on the design, such as a column that was left alone."""
    unchecked_claims: list[tuple[str, Message]] = field(default_factory=list)
    """Each with its key: figures that are claimed for something that these choices do not calculate."""
    adopted: list[Adopted] = field(default_factory=list)
    main_parts: list[Part] = field(default_factory=list)
    """The figures and notes that belong in the body of the report."""
    depiction: Depiction | None = None
    """It gives this sheet's part of the scheme of the whole system."""
    chapter_scheme: Depiction | None = None
    animations: Callable[[], Iterable[Animation]] | None = None
    accuracy: float = 0.0
    """The share by which its solver's results may differ on another computer, where that is more than rounding."""
    model: Any = None
    """What this calculation hands to those that name it as their source, such as a solved network."""

    def __getitem__(self, key: str) -> Variable:
        if key not in self.values:
            raise DefinitionError(f"Calculation {self.tab!r} has no value {key!r}")
        return self.values[key]

    @property
    def tabs_used(self) -> list[str]:
        """Its sources, and the other tabs that its inputs rest on."""
        tabs = dict.fromkeys([*(source.tab for source in self.sources), *self.linked_tabs])
        return [tab for tab in tabs if tab != self.tab]

    def notice_once(self, notice: Message) -> None:
        if str(notice) not in map(str, self.notices):
            self.notices.append(notice)

    def all_of(self, sort: type[_P]) -> list[_P]:
        return [part for part in self.parts if isinstance(part, sort)]

    def variables(self) -> Iterator[Variable]:
        """Single values and columns, workings included."""
        yield from self.values.values()
        for table in self.tables.values():
            yield from table.columns.values()

    @property
    def checks(self) -> list[Check]:
        """Those that are made."""
        return [check for check in self.all_of(Check) if check.applies]

    @property
    def unmade(self) -> list[Check]:
        """Those that are "not checked". One that is made in other rows of its table is among `checks` too."""
        return [check for check in self.all_of(Check) if check.is_unmade]

    @property
    def tally(self) -> Tally:
        return Tally.of(self.all_of(Check))

    @property
    def warnings(self) -> list[Message]:
        return [remark.message() for remark in self.all_of(Remark) if remark.level == "warning" and remark.is_active]

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)


def with_all_behind(
    tabs: Iterable[str], calculation_of: Callable[[str], Calculation], *, by_links: bool = True
) -> dict[str, Calculation]:
    """These tabs, and every tab that they rest on, however indirectly: as a source, or by a link or a formula."""
    found: dict[str, Calculation] = {}
    pending = list(tabs)
    for tab in pending:
        if tab not in found:
            found[tab] = calculation_of(tab)
            pending += found[tab].tabs_used if by_links else [source.tab for source in found[tab].sources]
    return found


@dataclass(eq=False)
class Results:
    project: Project
    calculations: dict[str, Calculation]
    """By tab, in the order of the workbook."""
    run_notices: list[Message] = field(default_factory=list)
    """Those that belong to no one calculation."""

    @property
    def passed(self) -> bool:
        return all(calculation.passed for calculation in self.calculations.values())

    @property
    def tally(self) -> Tally:
        return Tally.of(check for each in self.calculations.values() for check in each.all_of(Check))

    @property
    def unchecked_claims(self) -> int:
        return sum(len(each.unchecked_claims) for each in self.calculations.values())

    @property
    def notices(self) -> list[Message]:
        return [
            *self.project.notices,
            *self.run_notices,
            *(notice for each in self.calculations.values() for notice in each.notices),
        ]
