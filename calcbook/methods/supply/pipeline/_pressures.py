"""The maximum pressure in each segment, against the rating of its pipe."""

from __future__ import annotations

from calcbook.catalogues.pipes import PAIRED, THREADS_UNRATED, of_pipe
from calcbook.core import (
    PI,
    Calculation,
    Check,
    Expr,
    Rows,
    Sheet,
    Table,
    Variable,
    largest,
    lookup,
    maximum,
    where,
)
from calcbook.methods._layout import quote
from calcbook.methods._records import is_filled
from calcbook.methods._wall_materials import is_known, mind_thin_walls, typed_wall_pressure
from calcbook.methods.supply._ratings import check_leaking, warn_of_low_surge
from calcbook.methods.supply.pipeline._schedule import of_segment
from calcbook.methods.supply.pipeline.line import AUTOMATIC, Line
from calcbook.methods.supply.pipeline.route import simulations_of


def own_rise(line: Line, laid: Rows, flow: str = "flow") -> Variable:
    """Joukowsky's rise in each segment, at its own flow."""
    rows, rise = line.profile, of_segment(line, laid, "surge_pressure")
    if line.has_legs:
        rise = rise * rows[flow] / of_segment(line, laid, "flow")
    return rows.step("pipe_surge", "", "Surge", rise, "bar", hidden=True)


def check_rating(sheet: Sheet, line: Line, laid: Rows, surge: Expr) -> Check:
    rows = line.profile
    rating = rows.step(
        "rating", "p_al", "Pressure allowed", of_segment(line, laid, "allowed_pressure"), "bar", decimals=1
    )
    surge = rows.step("surge", "Δp", "Surge", surge, "bar", decimals=2)
    quote(surge)
    greatest = rows["static_pressure"] + surge
    greatest = rows.step("design_pressure", "p", "Static pressure and surge", greatest, "bar", decimals=2)
    check = rows.check(
        "pressure_rating", "Static pressure and surge within the rating", greatest <= rating, when=~line.is_last
    )
    laid.not_checked(
        check.key, check.description, needs=(line.stock.threads,), when=laid["is_unrated"], reason=THREADS_UNRATED
    )
    _mind_own_walls(sheet, line, check)
    if "branch_flow" in rows.table.columns:
        spare = rating - rows["static_pressure"]
        rows.step("surge_room", "", "Rating above the static pressure", spare, "bar", hidden=True)
        rows.step("admittance", "", "Area over wave speed", _admittance(line, laid), "m·s", hidden=True)
    return check


def _mind_own_walls(sheet: Sheet, line: Line, check: Check) -> None:
    own, profile = line.stock.own, line.profile
    if not is_filled(sheet, own, "rating"):
        return
    typed_wall_pressure(sheet, own, own["outside_diameter"])
    design = profile["design_pressure"]
    highest = lookup(design, profile["pipe_name"].equals(own["name"]), most=design, otherwise=0)
    highest = own.step("design_pressure", "", "Static pressure and surge", highest, "bar", hidden=True)
    is_single = own.each([int(PAIRED not in name) for name in sheet.read_texts(own["name"])]).equals(1)
    applies = is_single & (highest > 0)
    if sheet.tabs_naming(line.flow.tab, "pipe-wall", "pipeline"):
        applies &= ~is_known(own["material"])  # that sheet checks the others, with the strength that is typed there
    mind_thin_walls(own, check, highest, applies)


def _admittance(line: Line, laid: Rows) -> Expr:
    return PI * of_segment(line, laid, "bore") ** 2 / (4 * of_segment(line, laid, "wave_speed"))


def check_wave_into_main(sheet: Sheet, line: Line, laid: Rows, main: Table, row: int) -> None:
    """A wave from a branch passes into each pipe at the junction in proportion to its area over its wave speed.

    That is more than the main's own rise where a narrow branch carries most of the flow, as at the end of a main.
    """
    rows = line.profile
    own = Rows.item(
        rows.step("own_admittance", "", "Area over wave speed", _admittance(line, laid), "m·s", hidden=True), 0
    )
    has_valve = Rows.item(main["starts"], row)
    above = where(has_valve, 0, Rows.item(main["admittance"], max(row - 1, 0)))
    together = own + above + (Rows.item(main["admittance"], row) if row < main.size - 1 else 0)
    rise = 2 * own / together * line.limits.surge_or(Rows.item(rows["sudden_rise"], 0))
    rise = sheet.step("surge_into_main", "Δp_m", "Surge that passes into the main", rise, "bar")
    room = lookup(main["surge_room"], main["stretch"].equals(Rows.item(main["stretch"], row)), least=main["surge_room"])
    room = sheet.step("main_surge_room", "Δp_m,al", "Surge that the main can withstand", room, "bar")
    quote(rise, room)
    check = sheet.check(
        "main_rating", "The main withstands the surge of this branch", rise <= room,
        when=rise > 1.001 * sheet["start_surge"], on_request=True,
    )  # fmt: skip
    sheet.advise(check, "Widen this branch, or design the main for a surge of {surge}.", surge=rise)


def has_load_rejection(sheet: Sheet, line: Line) -> bool:
    """A load rejection then holds each pipe's rating against the closure of the gates."""
    return bool(sheet.tabs_naming(line.flow.tab, "load-rejection", "penstock"))


def is_simulated(sheet: Sheet, line: Line) -> bool:
    """A transient of any line of the route simulates all of it, and checks each rating."""
    root, above = line.flow.tab, line.parent
    while above is not None:
        root, above = above.tab, next((each for each in above.sources if each.tab == _main_of(sheet, above)), None)
    return bool(simulations_of(sheet, root))


def _main_of(sheet: Sheet, branch: Calculation) -> str:
    typed = sheet.project.sheet(sheet.read_text(branch["branch_of"]))
    return typed.tab if typed else ""


def rating_checks(sheet: Sheet, line: Line, reaches: Rows, laid: Rows) -> None:
    rows, static, own = line.profile, line.profile["static_pressure"], own_rise(line, laid)
    rise = lookup(own, rows["stretch"].equals(reaches["stretch"]), most=own)
    rise = reaches.step("surge_pressure", "", "Surge", rise, "bar", hidden=True)
    of_reach = reaches["reach"].equals(rows["reach"])
    rise = rows.step("sudden_rise", "", "Surge", lookup(rise, of_reach), "bar", hidden=True)
    held = line.limits.surge_or(rise)
    inherited = None if line.start.surge is None else where(rows["stretch"].equals(1), line.start.surge, 0)
    check = check_rating(sheet, line, laid, held if inherited is None else maximum(held, inherited))
    surge, greatest, rating = rows["surge"], rows["design_pressure"], rows["rating"]
    serving = rows.step("serving_pipe", "", "Pipe", lookup(reaches["serving_pipe"], of_reach), hidden=True)
    is_named = ~rows["pipe_asked"].equals(AUTOMATIC)
    if line.limits.catalogue.defaulted:
        # Nobody asked for this catalogue, so its pipe is no advice for a line of another material.
        material = of_segment(line, laid, "material")
        rows.advise(
            check, "The static pressure is {static} and the surge {surge}. Choose a stronger or a wider pipe. To have "
            "a pipe proposed, select its material under “Pipes to choose from”.", static=static, surge=surge,
            when=is_named & ~of_pipe(serving, "material", material).equals(material),
        )  # fmt: skip
    rows.advise(check, "Lay {pipe} over the whole reach.", pipe=serving, when=is_named)
    rows.advise(
        check, "The static pressure is {static} and the surge {surge}. Choose a stronger or a wider pipe, or add a "
        "break-pressure tank above this point.", static=static, surge=surge,
    )  # fmt: skip
    leaking = rows.step(
        "leak_pressure", "", "Static pressure and surge", rows["failure_pressure"] + surge, "bar", hidden=True
    )
    check_leaking(rows, line.limits.static_case, leaking, rating, when=(leaking > greatest) & ~line.is_last)
    rows.warn(
        (rows["failure_pressure"] > rating) & (static <= rating) & ~line.is_last,
        "If the reducing valves leak, the static pressure exceeds the rating at {rows}. Fit relief valves after them.",
    )
    sudden = (greatest <= rating) & (static + rise > rating) & ~line.is_last
    if has_load_rejection(sheet, line):
        rows.note(
            "The pipe does not withstand a sudden stop of the flow. No valve on this pipe may shut faster than the "
            "gates of the load rejection.", when=sudden, main=True,
        )  # fmt: skip
    else:
        rows.warn(sudden, "If the flow stops at once, the pressure exceeds the rating at {rows}.")
    if inherited is not None and not is_simulated(sheet, line):
        rows.warn(
            (greatest <= rating) & (static + 2 * inherited > rating) & ~line.is_last,
            "A steep wave from the main doubles at the end of a shut branch, and would then exceed the rating at "
            "{rows}. Confirm with a transient.",
        )


def summarise_surge(sheet: Sheet, line: Line, laid: Rows) -> None:
    rows = line.profile
    greatest = largest(rows["design_pressure"])
    sheet.step("design_pressure", "p_max", "Maximum pressure with surge", greatest, "bar", headline=True)
    rise = sheet.step(
        "surge_pressure", "Δp_max", "Maximum rise if the flow stops at once", largest(laid["surge_pressure"]), "bar"
    )
    held = line.limits.surge_or(rise) if line.parent is None and not line.is_pumped else largest(rows["surge"])
    surge = sheet.step("design_surge", "Δp_d", "Maximum surge designed for", held, "bar")
    line.limits.surge.in_effect = surge
    if not (has_load_rejection(sheet, line) or is_simulated(sheet, line)):
        warn_of_low_surge(sheet, line.limits.surge if line.is_pumped else surge, rise)
