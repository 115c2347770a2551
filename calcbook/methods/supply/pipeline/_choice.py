"""The lightest pipe that serves each reach. The surge depends on the pipe, so each pipe on offer is tried."""

from __future__ import annotations

from calcbook.catalogues.materials import material_names, materials, of_material
from calcbook.catalogues.pipes import CATALOGUES, GALVANISED, pipes, threaded_rating
from calcbook.core import PI, Expr, Rows, Sheet, count_where, given, largest, lookup, maximum, minimum, quantity, where
from calcbook.methods._layout import glance
from calcbook.methods._wall_materials import is_stiff_enough, usual_wall_pressure
from calcbook.methods.supply.pipeline.line import AUTOMATIC, Line

_MUCH_WIDER = 1.25


def choose_pipes(sheet: Sheet, line: Line, reaches: Rows) -> None:
    profile, offers = line.profile, _offers(sheet, line)
    leaving, has_fall = profile["reach"].equals(reaches["reach"]), given(reaches["required_bore"])

    def greatest(key: str) -> Expr:
        most = lookup(profile[key], leaving, most=profile[key])
        return reaches.step(key, "", "Static pressure", most, "bar", hidden=True)

    held, static = greatest("static_pressure"), greatest("design_static")
    bore = where(reaches["required_bore"] <= largest(offers["bore"]), reaches["required_bore"], reaches["point_bore"])
    bore = reaches.step("chosen_bore", "", "Bore needed", where(has_fall, bore, 0), "mm", hidden=True)

    def lightest(key: str, *conditions: Expr, otherwise: Expr | float | str) -> Expr:
        mass = offers.table.columns.get("mass")
        return lookup(offers[key], offers["bore"] >= bore, *conditions, least=mass, otherwise=otherwise)

    # Where no pipe holds the pressure of leaking valves, one is chosen for valves that hold.
    def alone(key: str, otherwise: Expr | float | str) -> Expr:
        second = lightest(key, offers["reserve"] >= held, otherwise=otherwise)
        return lightest(key, offers["reserve"] >= static, otherwise=second)

    own = reaches.step("own_surge", "", "Surge", where(has_fall, alone("surge", 0), 0), "bar", hidden=True)
    surge = _surge_to_hold(sheet, line, reaches, offers, own)
    reaches.step("required_rating", "PN_req", "Static pressure and surge", static + surge, "bar")

    def with_surge(pressure: Expr) -> Expr:
        return lightest("name", offers["allowed"] >= pressure + surge, offers["surge"] <= surge, otherwise="")

    first = reaches.step("pipe_for_leaks", "", "Pipe", with_surge(static), hidden=True)
    serving = where(has_fall, where(first.equals(""), with_surge(held), first), "")
    serving = reaches.step("serving_pipe", "", "Pipe", serving, hidden=True)
    chosen = where(serving.equals(""), alone("name", _for_static_alone(line, reaches, held)), serving)
    reaches.step("chosen_pipe", "", "Lightest pipe that is suitable", chosen, when=has_fall)
    reaches.warn(
        has_fall & serving.equals(""),
        "No pipe of the catalogue withstands the static pressure and the surge of the reach at {rows}.",
    )
    is_chosen = count_where(leaving, profile["pipe_asked"].equals(AUTOMATIC)) > 0
    reaches.warn(
        is_chosen & (bore > _MUCH_WIDER * reaches["point_bore"]),
        "The reach at {rows} is much wider only to keep the minimum pressure beside a free surface. A deeper pipe "
        "there, or a longer exempt length, would allow a narrower pipe.",
    )


def _surge_to_hold(sheet: Sheet, line: Line, reaches: Rows, offers: Rows, own: Expr) -> Expr:
    """The greatest rise of any pipe in the same stretch, since a wave runs from one free surface to the next."""
    profile, number = line.profile, reaches["reach"]
    asked, leaving = profile["pipe_asked"], profile["reach"].equals(number)
    unlisted = where(asked.equals(AUTOMATIC), 0, quantity(-1, "bar"))
    named = lookup(offers["surge"], offers["name"].equals(asked), otherwise=unlisted)
    named = profile.step("named_surge", "", "Surge", named, "bar", hidden=True)
    # A pipe of another catalogue that is newly named has no row among the offers yet.
    sheet.holds(count_where(named < 0).equals(0))
    in_reach = reaches.step("named_surge", "", "Surge", lookup(named, leaving, most=named), "bar", hidden=True)
    is_chosen = count_where(leaving, asked.equals(AUTOMATIC)) > 0
    laid = reaches.step("first_surge", "", "Surge", maximum(in_reach, where(is_chosen, own, 0)), "bar", hidden=True)
    near = reaches["stretch"].equals(lookup(profile["stretch"], leaving))
    above, below = (
        lookup(laid, near, side, most=laid, otherwise=0) for side in (number < reaches.number, number > reaches.number)
    )
    surge = maximum(own, above, below, where(is_chosen, laid, 0))
    if line.start.surge is not None:
        surge = maximum(surge, where(reaches["stretch"].equals(1), line.start.surge, 0))
    return reaches.step("surge_to_hold", "", "Surge", surge, "bar", hidden=True)


def _for_static_alone(line: Line, reaches: Rows, static: Expr) -> Expr:
    """A pipe to lay where none serves, so that the checks can show by how much the reach fails."""
    own, stock, bore = line.stock.own, pipes(), reaches["point_bore"]
    of_own = lookup(own["name"], own["bore"] >= bore, own["rating"] >= static, least=own["mass"], otherwise="")
    of_stock = lookup(
        stock["name"], stock["series"].equals(line.limits.catalogue), stock["bore"] >= bore,
        stock["rating"] >= static, least=stock["mass"], otherwise="",
    )  # fmt: skip
    return where(line.limits.catalogue.equals("own"), of_own, of_stock)


def _offers(sheet: Sheet, line: Line) -> Rows:
    """The pipes that may be chosen, and after them any others that the profile names, which count for their surge."""
    own, stock, catalogue = line.stock.own, pipes(), sheet.read_text(line.limits.catalogue)
    own_rows = {name.lower(): row for row, name in enumerate(sheet.read_texts(own["name"]))}
    stock_rows = {name.lower(): row for row, name in enumerate(glance(stock["name"]))}
    made_of = glance(stock["material"])
    if catalogue == "own":
        offered = list(own_rows)
    else:
        is_offered = (glance(stock["series"]) == catalogue) & (glance(is_stiff_enough(stock)) == 1)
        mass = glance(stock["mass"])
        offered = [name for name, row in stock_rows.items() if is_offered[row]]
        offered.sort(key=lambda name: mass[stock_rows[name]])
    named = (name.lower() for name in glance(line.profile["pipe_asked"]))
    names = list(dict.fromkeys([*offered, *(name for name in named if name in own_rows or name in stock_rows)]))
    in_own, in_stock = ([known.get(name, -1) for name in names] for known in (own_rows, stock_rows))
    in_materials = [material_names().index(made_of[row]) if row >= 0 else -1 for row in in_stock]
    own_poisson = own.step("poisson", "", "Poisson's ratio", of_material(own["material"], "poisson_ratio"), hidden=True)
    rows = sheet.result_table("offers", "Pipes to choose from", len(names), hidden=True)

    def of_stock(key: str) -> Expr:
        return rows.at(stock[key], in_stock, "j")

    def size(key: str) -> Expr:
        return rows.at(own[key], in_own, "j", of_stock(key))

    rows.step("name", "", "Pipe", size("name"), hidden=True)
    rows.step("bore", "", "Bore on offer", where(rows.number <= len(offered), size("bore"), 0), "mm", hidden=True)
    # The catalogue's pipes are listed from the lightest, but the mass of an own pipe can change in the workbook.
    if catalogue == "own" or not own_rows.keys().isdisjoint(offered):
        rows.step("mass", "", "Mass per metre", size("mass"), "kg/m", hidden=True)
    modulus = rows.at(own["elastic_modulus"], in_own, "j", rows.at(materials()["surge_modulus"], in_materials, "j"))
    poisson = rows.at(own_poisson, in_own, "j", rows.at(materials()["poisson_ratio"], in_materials, "j"))
    psi = line.wall_factor(size("outside_diameter"), size("wall_thickness"), poisson)
    rise = line.water.density * line.wave_speed(psi, modulus) * 4 * line.flow / (PI * size("bore") ** 2)
    surge = rows.step("surge", "", "Surge", line.limits.surge_or(rise), "bar", hidden=True)
    rating = of_stock("rating")
    if catalogue == GALVANISED:
        rating = threaded_rating(line.stock.threads, of_stock("outside_diameter"), of_stock("wall_thickness"))
    elif catalogue != "own":
        least_wall = of_stock("wall_thickness") - of_stock("wall_tolerance")
        rating = minimum(rating, usual_wall_pressure(CATALOGUES[catalogue], of_stock("outside_diameter"), least_wall))
    allowed = line.water.derating.of(size("material")) * rows.at(own["rating"], in_own, "j", rating)
    allowed = rows.step("allowed", "", "Pressure allowed", allowed, "bar", hidden=True)
    rows.step("reserve", "", "Pressure allowed", allowed - surge, "bar", hidden=True)
    return rows
