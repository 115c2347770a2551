"""A user who fills in only what is marked as needed, and takes the figures from finished sheets."""

from dataclasses import replace
from functools import cache, cached_property
from itertools import chain
from unittest.mock import patch

from calcbook.core.conditions import Cell
from calcbook.core.described import SPECIMEN_TAB, specimen_project
from calcbook.core.errors import InputError, Place
from calcbook.core.project import SI, Entry, TypedColumn, TypedRow, TypedSheet, TypedTable
from calcbook.core.registry import find_kind
from calcbook.core.run import Run, definition_of, outline_in, outline_of
from calcbook.core.sheet import Sheet
from calcbook.examples import template

SPARE = {"friction_factor": 0.02, "fixed_friction_factor": 0.02, "hazen_williams_coefficient": 130, "end_flow": "1 l/s"}
"""For options that no specimen has."""
KEPT = {("hours", "duration"), ("segments", "mass_flow"), ("profile", "id")}
"""Columns that may stay empty, though not with the other figures of their specimens."""


def outline_for(sheet):
    return outline_of(find_kind(sheet.kind))


def outlined(project, only=None, **options):
    """A run that passes over the slow solvers, in the runs of a study too."""
    for kind in filter(None, (find_kind(sheet.kind) for sheet in project.sheets)):
        outline_of(kind)  # made beforehand, since outlines are kept
    with patch.object(Sheet, "outlining", True):
        return Run(project, outlining=True, **options).results(only)


def put(sheet, table, key, row, entry):
    """Each cell gets a name of its own, by which a refusal can be traced to it."""
    entry = replace(entry, place=Place(sheet.tab, f"{table}.{key}.{row}"))
    if not table:
        sheet.rows[key] = TypedRow(entry, entry.place)
        return
    typed = sheet.tables[table]
    blank = [Entry(place=Place(sheet.tab, f"{table}.{key}.{each}")) for each in range(len(typed))]
    column = typed.columns.setdefault(key, TypedColumn(key, entries=blank))
    column.entries[row], column.unit = entry, column.unit or entry.unit


def add_rows(sheet, name, size):
    table = sheet.tables.setdefault(name, TypedTable(Place(sheet.tab, f"{name}..0")))
    first = next(key for key, each in outline_for(sheet).tables[name].columns.items() if each.role == "input")
    table.columns.setdefault(first, TypedColumn(first))
    for key, column in table.columns.items():
        column.entries += [
            Entry(place=Place(sheet.tab, f"{name}.{key}.{row}")) for row in range(len(column.entries), size)
        ]


def typed_cells(sheet):
    cells = [("", key, 0) for key in sheet.rows]
    cells += [(name, key, row) for name, t in sheet.tables.items() for key in t.columns for row in range(len(t))]
    return [cell for cell in cells if not sheet.entry(*cell).is_empty]


def only_the_options(finished):
    """Its choices and source sheets, and as many rows as it has."""
    sheet = TypedSheet(finished.tab, finished.kind, finished.kind_place)
    for name, table in finished.tables.items():
        add_rows(sheet, name, len(table))
    for table, key, row in typed_cells(finished):
        rules = outline_for(finished).variable(table, key).rules
        if rules and (rules.options or rules.source_kinds is not None or (table, key) in KEPT):
            put(sheet, table, key, row, finished.entry(table, key, row))
    return sheet


def calculated_figure(calculation, table, key, row):
    variables = calculation.values if not table else getattr(calculation.tables.get(table), "columns", {})
    variable = variables.get(key)
    if variable is None or (table and not variable.table.size):
        return Entry()
    value = variable.at_row(min(row, variable.table.size - 1) if table else 0)
    if isinstance(value, str):
        return Entry(value or None)
    return Entry(float(value), unit=SI) if value == value else Entry()


def fill_what_is_needed(sheet, project, figures, finished=()):
    """One cell at a time, since each may change what else is needed.

    The `figures` are typed sheets. Of a group, the member is taken that they have. What none of them has comes from
    the `finished` calculations.
    """
    needs = outline_in(project, sheet).needs
    while missing := needs.missing(sheet):
        for name in [table for table, key, _ in missing if not key]:
            sizes = (len(each.tables.get(name, ())) for each in figures)
            add_rows(sheet, name, next(filter(None, sizes), needs.table(name).least_rows))
        cells = [cell for cell in missing if cell[1]]
        others = [(table, key, row) for table, usual, row in cells for key in needs.by_cell[Cell(table, usual)].instead]
        others += [("", key, 0) for _, key, _ in others if key in outline_for(sheet).values]
        offers = chain(
            ((cell, figures[0].entry(*cell)) for cell in (*cells, *others)),
            ((cell, each.entry(*cell)) for some in (cells, others) for each in figures for cell in some),
            ((cell, calculated_figure(each, *cell)) for each in finished for cell in cells),
        )
        offer = next(
            ((*cell, entry) for cell, entry in offers if not entry.is_empty and sheet.entry(*cell).is_empty), ()
        )
        assert offer or not cells, f"No figure for {cells} on {sheet.tab}"
        if offer:
            put(sheet, *offer)
    return sheet


class Desk:
    """One specimen's project, in which its own sheet is replaced."""

    def __init__(self, kind, number):
        self.project = specimen_project(kind.name, kind.specimens[number])
        self.finished = definition_of(kind).specimens[number]
        self._all = [self.finished, *definition_of(kind).specimens]
        self._known, self._made = {}, {}
        if "sheets" not in kind.specimens[number]:
            sources = (each for each in self.finished.sources if SPECIMEN_TAB not in each.tabs_used)
            self._known = {each.tab: each for each in sources}

    def blank(self):
        return TypedSheet(SPECIMEN_TAB, self.finished.kind.name, Place(SPECIMEN_TAB))

    def filled_in(self, sheet):
        spare = specimen_project(sheet.kind, SPARE).sheet(SPECIMEN_TAB)
        return fill_what_is_needed(sheet, self.project, [*(each.typed for each in self._all), spare], self._all)

    def with_only(self, columns):
        """These very cells, and no others of their groups. Nothing, if there is no figure for one of them."""
        sheet = self.blank()
        for table, key in columns:
            if table and table not in sheet.tables:
                add_rows(
                    sheet, table, next(filter(None, (len(each.typed.tables.get(table, ())) for each in self._all)))
                )
            for row in range(len(sheet.tables[table]) if table else 1):
                if (entry := self._figure(table, key, row) or self._figure(table, key, 0)) is None:
                    return None
                put(sheet, table, key, row, entry)
        return sheet

    def _figure(self, *cell):
        offers = (entry for each in self._all for entry in (each.typed.entry(*cell), calculated_figure(each, *cell)))
        return next((each for each in offers if not each.is_empty), None)

    def whole(self):
        """A copy that may be changed. The entries are frozen, so they are shared."""
        tables = {
            name: replace(
                table, columns={key: replace(each, entries=[*each.entries]) for key, each in table.columns.items()}
            )
            for name, table in self._whole.tables.items()
        }
        return replace(self._whole, rows=dict(self._whole.rows), tables=tables)

    @cached_property
    def _whole(self):
        sheet = only_the_options(self.finished.typed)
        for cell in typed_cells(self.finished.typed):
            put(sheet, *cell, self.finished.typed.entry(*cell))
        return sheet

    def calculated(self, sheet):
        """Several beginnings often end in the same sheet, which is then calculated once."""
        entries = ((cell, sheet.entry(*cell)) for cell in sorted(typed_cells(sheet)))
        sizes = sorted((name, len(table)) for name, table in sheet.tables.items())
        content = (*sizes, *((cell, entry.value, entry.unit) for cell, entry in entries))
        if content not in self._made:
            self._made[content] = self._run(sheet, trusted=True)
        return self._made[content]

    def _run(self, sheet, *, trusted):
        sheets = [sheet if each.tab == SPECIMEN_TAB else each for each in self.project.sheets]
        results = outlined(replace(self.project, sheets=sheets), SPECIMEN_TAB, trusted=trusted, known=self._known)
        return results.calculations[SPECIMEN_TAB]

    def problems(self, sheet):
        try:
            self._run(sheet, trusted=False)
        except InputError as error:
            return error.problems
        return ()


@cache
def desks(kind):
    return [Desk(kind, number) for number in range(len(kind.specimens))]


def beginnings(kind):
    """A name and some attempts: on the blank sheet, with each specimen's options, and with each option of each choice.

    An attempt is a desk and a sheet. One specimen's figures need not suit every option, so the others are tried too.
    """
    yield "blank", [(desk, desk.blank()) for desk in desks(kind)]
    for number, desk in enumerate(desks(kind)):
        yield f"specimen {number}", [(desk, only_the_options(desk.finished.typed))]
    for key, choice in outline_of(kind).values.items():
        asking = [each for each in desks(kind) if key in each.finished.values]
        taken = {each.finished[key].stored for each in asking}
        taken |= {"flow-over-speed"}  # the figures of a Suter curve suit only the convention that they are written in
        for option in (each for each in (choice.rules.options if choice.rules else ()) if each not in taken):
            attempts = [(desk, only_the_options(desk.finished.typed)) for desk in asking]
            for _, sheet in attempts:
                put(sheet, "", key, 0, Entry(option))
            yield f"{key} = {option}", attempts


def first_that_runs(name, attempts):
    refusals = []
    for desk, sheet in attempts:
        try:
            return desk, sheet, desk.calculated(desk.filled_in(sheet))
        except InputError as error:
            refusals.append(error)
    raise AssertionError(f"{name}: {refusals[0] if refusals else 'no figures'}")


_ANCHORS = {
    "soil_weight": "18 kN/m3",
    "friction_angle": "30 °",
    "blocks": """type, length [m], width [m], height [m], chainage [m], angle [°]
        horizontal-bend, 2, 2, 2, 100, 30""",
}
_PRICES = {"energy_price": 0.1, "interest_rate": "5 %", "price_per_kg": 3}
TEMPLATE_FIGURES = {
    "water-supply": {
        "Demand": {
            "population": 2000, "growth_rate": "1 %", "design_period": "25 year", "unit_demand": "150 l/head/day",
        },
        "Gallery": {"width": "0.5 m", "slope": "0.5 %", "manning_n": 0.015},
        "Box": {"outlet_diameter": "150 mm", "weir_width": "0.6 m"},
        "Basin": {
            "diameter": "150 mm", "length": "2 m", "width": "2 m", "water_level": "200 m", "working_volume": "3 m3",
        },
        "Main": {"roughness": "0.1 mm", "profile": "chainage [m], ground_level [m]\n0, 197\n400, 170\n900, 150"},
        "Valves": {"diameter": "80 mm"},
        "Anchors": _ANCHORS,
        "Dosing": {"dose": "0.5 mg/l"},
    },
    "pumping-main": {
        "Pumps": {
            "speed": "2900 rpm", "rated_flow": "20 l/s", "rated_head": "50 m", "rated_efficiency": "75 %",
            "suction_level": "100 m", "pipes": "length [m], diameter [mm], roughness [mm]\n10, 150, 0.1",
        },
        "Diameter": {"running_time": "16 h", "catalogue": "ductile-iron", **_PRICES},
        "Main": {
            "end_level": "140 m", "roughness": "0.1 mm", "profile": "chainage [m], ground_level [m]\n0, 100\n3000, 137",
        },
        "Surge": {"air_vessels": "node, air_volume [m3]\nStation, 0.3"},
        "Sizing": {"lowest": "0.3 m3", "highest": "0.31 m3"},
        "Anchors": _ANCHORS,
    },
    "hydropower": {
        "Diameter": _PRICES,
        "Penstock": {
            "flow": "2 m3/s", "source_level": "200 m", "end_level": "120 m", "roughness": "0.1 mm",
            "profile": "chainage [m], ground_level [m]\n0, 196\n300, 121",
        },
        "Turbine": {"efficiency": "90 %"},
        "Energy": {"duration": "exceedance [%], flow [m3/s]\n0, 5\n50, 1.5\n100, 0.3"},
        "Rejection": {"closure_time": "6 s"},
        "Anchors": _ANCHORS,
    },
    "hydropower-surge-tank": {
        "Turbine": {"rated_flow": "10 m3/s", "rated_head": "100 m", "efficiency": "90 %", "closure_time": "6 s"},
        "Wave": {
            "length": "200 m", "diameter": "2 m", "wall_thickness": "14 mm", "elastic_modulus": "207 GPa",
            "poisson_ratio": 0.3,
        },
        "Rejection": {"upper_level": "302 m", "tailwater_level": "200 m", "friction_factor": 0.012},
        "Upsurge": {
            "tunnel_length": "2 km", "tunnel_area": "6 m2", "flow": "10 m3/s", "head_loss": "2 m", "tank_area": "30 m2",
        },
        "Downsurge": {"head_loss": "3 m", "manoeuvre_time": "20 s"},
        "Stability": {"gross_head": "104 m"},
    },
    "district-heating": {
        "Network": {
            "supply_temperature": "90 °C", "return_temperature": "60 °C", "plant": "Plant", "plant_loss": "80 kPa",
            "roughness": "0.5 mm", "consumers": "id, heat_load [kW]\nSchool, 800",
            "segments": "from, to, length [m], diameter [mm]\nPlant, School, 400, 100",
        },
        "Diagram": {
            "levels": "id, elevation [m]\nPlant, 100\nSchool, 105", "return_head": "130 m", "static_head": "130 m",
            "building_height": "12 m",
        },
        "Pumps": {"rated_flow": "7 l/s", "rated_head": "25 m"},
        "Exchanger": {"heat_transfer_coefficient": 3000, "hot_flow": "5 kg/s", "hot_inlet": "120 °C"},
        "Heat loss": {
            "length": "400 m", "ambient_temperature": "5 °C", "diameter": "114 mm", "depth": "1 m", "spacing": "0.4 m",
            "layers": "thickness [mm], conductivity\n40, 0.03",
        },
    },
}  # fmt: skip


def figures_for(name, sheet):
    return specimen_project(sheet.kind, TEMPLATE_FIGURES[name].get(sheet.tab, {})).sheet(SPECIMEN_TAB)


def template_filled_in(name):
    project = template(name)
    for sheet in project.sheets:
        for cell in typed_cells(sheet):
            put(sheet, *cell, sheet.entry(*cell))
        fill_what_is_needed(sheet, project, [figures_for(name, sheet)])
    return project
