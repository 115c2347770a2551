"""The pipes that the profile names, each once: its size, velocity and wave speed."""

from __future__ import annotations

from calcbook.catalogues.materials import of_material
from calcbook.catalogues.pipes import warn_of_unconfirmed
from calcbook.core import (
    PI,
    Expr,
    Rows,
    Sheet,
    Variable,
    count_where,
    given,
    lookup,
    quantity,
    sqrt,
    total,
    total_where,
    where,
    wording,
)
from calcbook.core.errors import suggest
from calcbook.messages import Message
from calcbook.methods._layout import glance, quote, rows_where
from calcbook.methods.supply.pipeline.line import AUTOMATIC, Line, of_laid_pipe

_SPARE_ROWS = 2
UNUSED = 1e6
_REFUSED_ROWS = 20


def pipes_asked(line: Line) -> None:
    rows, typed = line.profile, line.profile["pipe"]
    above = rows.above(rows.ahead("pipe_asked", "", sort="text"), AUTOMATIC)
    rows.step("pipe_asked", "", "Pipe", where(given(typed) & ~line.is_last, typed, above), hidden=True)


def name_pipes(sheet: Sheet, line: Line, reaches: Rows | None) -> None:
    rows, typed, asked = line.profile, line.profile["pipe"], line.profile["pipe_asked"]
    if reaches is None:
        name = rows.step("pipe_name", "", "Pipe", asked)
    else:
        chosen = lookup(reaches["chosen_pipe"], reaches["reach"].equals(rows["reach"]))
        name = rows.step("pipe_name", "", "Pipe", where(asked.equals(AUTOMATIC), chosen, asked))
        sheet.note(
            "Where the profile has a pipe name, that pipe is laid, and this choice is only for comparison.",
            when=count_where(asked.equals(AUTOMATIC)) < len(rows),
        )
    entry = rows.step("entry", "", "Number of the pipe", line.stock.of(name, "number", 0), hidden=True)
    rows.warn(
        line.is_last & given(typed) & ~typed.equals(asked),
        "The pipe named at the last point, {rows}, is not laid. Name each pipe in the row where it starts.",
    )
    if sheet.holds(count_where(entry.equals(0)).equals(0)):
        return
    names = sheet.read_texts(name)
    for row in rows_where(entry.equals(0) & (given(typed) | rows["starts"]) & ~line.is_last)[:_REFUSED_ROWS]:
        point = rows.table.row_name(row)
        if not names[row] and reaches is not None and (too_high := _too_high(line, reaches, row)):
            rows.refuse(typed, *too_high, row=row)
        elif not names[row]:
            fault = Message("No pipe of the catalogue is suitable for the reach at point {point}.", point=point)
            remedy = Message(
                "Type a pipe name to see where it fails, or choose another catalogue, or add a tank or valve."
            )
            rows.refuse(typed, fault, remedy, row=row)
        elif glance(typed)[row]:
            fault = Message("The pipe “{name}” is in neither the catalogue nor own_pipes.", name=names[row])
            rows.refuse(typed, fault, suggest(names[row], line.stock.names), row=row)
    sheet.stop_if_refused()


def _too_high(line: Line, reaches: Rows, row: int) -> tuple[Message, Message] | None:
    """If no bore would serve the reach of that row, another catalogue is no remedy."""
    reach = round(glance(line.profile["reach"])[row]) - 1
    if reach not in rows_where(~given(reaches["required_bore"]) & (reaches["spare_head"] < 0)):
        return None
    fault = Message(
        "No pipe can give the pressure that is needed at chainage {chainage} m. Even with no friction, {head} m of "
        "head is missing there.",
        chainage=f"{glance(reaches['governing_chainage'])[reach]:.0f}",
        head=round(float(-glance(reaches["spare_head"])[reach]), 2),
    )
    remedy = Message(
        "Lay the pipe lower there, or raise the source. If the point is near the source or a tank and has no house "
        "connection, type a longer “{exempt}”. To see the grade line, type a pipe name.",
        exempt=Message("Length beside a free surface that is exempt from the minimum pressure"),
    )
    return fault, remedy


def schedule(sheet: Sheet, line: Line) -> Rows:
    """Its rows are found by formulas, and some are spare, so that pipes can be changed in the workbook."""
    sheet.section("Pipes laid")
    profile, stock, entries = line.profile, line.stock, line.profile["entry"]
    count = len(set(glance(entries)))
    rows = sheet.result_table("pipes", "Pipes laid", count + _SPARE_ROWS)
    rows.table.printed_rows = list(range(count))
    later = entries > rows.above(rows.ahead("entry", ""), 0)
    entry = rows.step("entry", "", "Number", lookup(entries, later, least=entries, otherwise=UNUSED), hidden=True)
    used, here = entry < UNUSED, entries.equals(entry)
    points = rows.step("points", "", "Points", count_where(here), hidden=True)
    sheet.holds(total(points).equals(len(profile)))

    name = rows.named_by(rows.step("name", "", "Pipe", lookup(profile["pipe_name"], here), when=used))
    rows.step("material", "", "Wall material", stock.of(name, "material"), when=used, hidden=True)
    for key, symbol, description, unit in (
        ("outside_diameter", "D_o", "Outside diameter", "mm"),
        ("wall_thickness", "e", "Wall thickness", "mm"),
        ("bore", "D", "Bore", "mm"),
        ("mass", "m", "Mass per metre", "kg/m"),
    ):
        rows.step(key, symbol, description, stock.of(name, key), unit, when=used, decimals=1)
    rating = stock.rating(name, rows["outside_diameter"], rows["wall_thickness"])
    rows.step("rating", "PN", "Pressure rating", rating, "bar", when=used, decimals=1)
    rows.step("is_unrated", "", "Pressure rating", used & stock.is_unrated(name), hidden=True)
    warn_of_unconfirmed(rows, name)
    factor = line.water.derating.step(rows, rows["material"], when=used)
    rows.step("allowed_pressure", "p_al", "Pressure allowed", factor * rows["rating"], "bar", when=used, decimals=1)
    length = rows.step("length", "L_p", "Length", total_where(profile["length"], here), "m", when=used, decimals=0)
    rows.step("total_mass", "", "Mass", rows["mass"] * length, "t", when=used, hidden=True)
    for key, unit in (("buried_length", "m"), ("depth_area", "m2")):
        rows.step(key, "", "For the trench", total_where(profile[key], here), unit, when=used, hidden=True)
    roughness = stock.own_or(name, "roughness", line.walls.roughness)
    coefficient = stock.own_or(name, "hazen_williams_coefficient", line.walls.coefficient)
    empirical = line.walls.law.equals("hazen-williams")
    quote(
        rows.step("roughness", "k", "Roughness", roughness, "mm", when=used & ~empirical),
        rows.step("coefficient", "C", "Hazen–Williams coefficient", coefficient, when=used & empirical),
    )
    return rows


def of_segment(line: Line, laid: Rows, key: str) -> Expr:
    return of_laid_pipe(laid, key, line.profile["entry"])


def velocities(line: Line, rows: Rows, most: str = "flow", least: str = "flow") -> None:
    """`most` and `least` are the columns of the profile that hold each segment's flows, where it has such columns."""
    profile, used, area = line.profile, rows["entry"] < UNUSED, PI * rows["bore"] ** 2
    if not line.has_legs:
        slowest = fastest = rows.step("velocity", "v", "Velocity", 4 * line.flow / area, "m/s", when=used)
    else:
        here = profile["entry"].equals(rows["entry"])
        high = rows.step(
            "flow", "Q_p", "Maximum flow", lookup(profile[most], here, most=profile[most]), "l/s", when=used
        )
        low = lookup(profile[least], here, least=profile[least])
        low = rows.step("low_flow", "Q_p,min", "Minimum flow", low, "l/s", when=used)
        quote(high, low)
        fastest = rows.step("velocity", "v", "Maximum velocity", 4 * high / area, "m/s", when=used)
        slowest = rows.step("low_velocity", "v_low", "Minimum velocity", 4 * low / area, "m/s", when=used)
    _check_velocities(line, rows, fastest, slowest, used)
    _surge(line, rows, used)


def _check_velocities(line: Line, rows: Rows, velocity: Variable, lowest: Variable, used: Expr) -> None:
    bore, limits = rows["bore"], line.limits

    def by_size(small: float, medium: float, large: float) -> Expr:
        above_small = where(bore <= quantity(650, "mm"), quantity(medium, "m/s"), quantity(large, "m/s"))
        return where(bore <= quantity(350, "mm"), quantity(small, "m/s"), above_small)

    economy = where(velocity > by_size(1, 1.5, 2), wording("above"), wording("within"))
    economy = where(velocity < by_size(0.5, 0.8, 1), wording("below"), economy)
    rows.step("economic_range", "", "Economic range", economy, when=used)
    fast = rows.check("velocity_limit", "Velocity within the limit", velocity <= limits.fastest, when=used)
    least = rows.step("least_bore", "", "Bore", bore * sqrt(velocity / limits.fastest), "mm", when=used, hidden=True)
    rows.advise(fast, "Lay a bore of at least {bore}.", bore=least)
    is_asked = used & given(limits.slowest)
    slow = rows.check(
        "velocity_least", "Velocity at least the minimum", lowest >= limits.slowest, when=is_asked, on_request=True
    )
    widest = rows.step(
        "widest_bore", "", "Bore", bore * sqrt(lowest / limits.slowest), "mm",
        when=is_asked & (lowest < limits.slowest), hidden=True,
    )  # fmt: skip
    rows.advise(slow, "That velocity needs a bore of at most {bore}, which loses more head.", bore=widest)
    narrow = rows.check("bore_least", "Bore at least the minimum", bore >= limits.least_bore, when=used)
    rows.advise(narrow, "Lay a bore of at least {bore}.", bore=limits.least_bore)
    rows.warn(
        used & ~given(limits.slowest) & (lowest < quantity(0.5, "m/s")),
        "The velocity is below 0.5 m/s in {rows}, so silt may settle and air may collect.",
    )


def _surge(line: Line, rows: Rows, used: Expr) -> None:
    water, wall, material = line.water, rows["wall_thickness"], rows["material"]
    modulus = line.stock.own_or(rows["name"], "elastic_modulus", of_material(material, "surge_modulus"))
    modulus = rows.step("elastic_modulus", "E", "Elastic modulus", modulus, "GPa", when=used, hidden=True)
    poisson = rows.step(
        "poisson", "ν", "Poisson's ratio", of_material(material, "poisson_ratio"), when=used, hidden=True
    )
    psi = line.wall_factor(rows["outside_diameter"], wall, poisson)
    speed = line.wave_speed(rows.step("wall_factor", "ψ", "Wall factor", psi, when=used), modulus)
    speed = rows.step("wave_speed", "a", "Wave speed", speed, "m/s", when=used, method="Korteweg")
    rise = water.density * speed * rows["velocity"]
    rows.step("surge_pressure", "Δp_J", "Rise if the flow stops at once", rise, "bar", when=used, method="Joukowsky")
