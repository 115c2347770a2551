"""Steady flow in one full pipe."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import (
    PI,
    Body,
    Chart,
    Expr,
    Limit,
    Mark,
    Series,
    Sheet,
    Variable,
    calculation,
    filled,
    given,
    maximum,
    quantity,
    select,
    sqrt,
    total,
    where,
    wording,
)
from calcbook.core.charts import holds
from calcbook.messages import Message
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._friction import (
    LAMINAR_BELOW,
    OUTSIDE_ITS_RANGE,
    TURBULENT_ABOVE,
    Friction,
    friction_law,
    hazen_williams_factor,
    hazen_williams_gradient,
    swamee_jain,
)
from calcbook.methods._governing import any_fails, checks_named
from calcbook.methods.pipes import _scheme

_LEAST_FACTOR = 0.0005
_CURVE_ROWS = 15
_PIPE = {"length": "800 m", "roughness": "0.1 mm"}


@dataclass(frozen=True)
class _Pipe:
    """All that is known before the flow and the diameter are."""

    length: Variable
    law: Variable
    roughness: Expr
    coefficient: Variable
    fixed_factor: Variable
    fittings: Expr
    temperature: Variable
    density: Variable
    viscosity: Variable
    g: Variable

    def reynolds(self, velocity: Expr, diameter: Expr) -> Expr:
        return self.density * velocity * diameter / self.viscosity

    def friction(self, flow: Expr, diameter: Expr, reynolds: Expr, relative_roughness: Expr) -> Friction:
        hazen_williams = hazen_williams_factor(flow, diameter, self.coefficient, self.g)
        return Friction(self.law, reynolds, relative_roughness, hazen_williams, self.fixed_factor)

    def factors(self, flow: Expr, diameter: Expr, head: Expr) -> tuple[Expr, Expr]:
        """The friction factor that the law gives, and the one that would use up just `head`."""
        velocity = flow / _area(diameter)
        affordable = maximum((2 * self.g * head / velocity**2 - self.fittings) * diameter / self.length, 1e-6)
        friction = self.friction(flow, diameter, self.reynolds(velocity, diameter), self.roughness / diameter)
        return friction.factor(affordable), affordable


@calculation(
    "pipe-flow",
    "Flow and head loss in a pipe",
    sources=("ivetic", "colebrook", "swamee-jain", "iapws"),
    body=Body(
        steps=("flow", "diameter", "velocity", "reynolds_number", "hazen_williams_gradient", "friction_factor",
               "friction_loss", "local_loss", "head_loss"),
    ),
    limits=(
        "Steady flow of a Newtonian liquid in a full circular pipe of one bore.",
        "The diameter is the true bore: a change of 1 % in the bore changes the loss by 5 %.",
        "The friction factor of a new pipe is accurate to about 10 %, and ageing often adds 25 to 50 %.",
        "Between Reynolds numbers of 2000 and 4000 the turbulent law is used, which gives the greater loss.",
        "This sheet has no levels, so it checks no pressure. The rating and any vacuum need a pipeline or a network.",
    ),
    specimens=(
        {**_PIPE, "diameter": "200 mm", "flow": "45 l/s", "min_velocity": "0.5 m/s", "available_head": "12 m",
         "fittings": "name,count,loss_coefficient\nEntrance,1,0.5\nBend,4,0.3"},
        {**_PIPE, "diameter": "200 mm", "mass_flow": "45 kg/s", "temperature": "95 °C", "friction_law": "altshul"},
        {**_PIPE, "diameter": "200 mm", "head_loss": "9 m", "loss_coefficient": 3},
        {"length": "1270 m", "flow": "21 l/s", "head_loss": "1.47 m", "friction_law": "hazen-williams",
         "hazen_williams_coefficient": 103},
        {**_PIPE, "diameter": "25 mm", "flow": "0.02 l/s"},
    ),
)  # fmt: skip
def pipe_flow(sheet: Sheet) -> None:
    """Head loss of a pipe and its fittings by Darcy and Weisbach; or, for a given loss, the flow that it carries
    or the bore that it needs."""
    sheet.depict(_scheme.plain_pipe)
    unknown = sheet.read_text(_unknown(sheet))
    pipe = _pipe(sheet)
    sheet.section("Duty")
    if unknown != "diameter":
        diameter = sheet.input("diameter", "D", "Inside diameter", "mm", above=0, usual=(5, 12000))
    if unknown != "flow":
        flow = _given_flow(sheet, pipe)
    if unknown != "loss":
        head = sheet.input(
            "head_loss", "h_L", "Head loss", "m", above=0, help="Used only to find the flow or the diameter."
        )
    fastest = sheet.input("max_velocity", "v_max", "Maximum velocity allowed", "m/s", default=2, above=0)
    slowest = sheet.input("min_velocity", "v_min", "Minimum velocity allowed", "m/s", optional=True, at_least=0)
    available = sheet.input("available_head", "H_av", "Head available for losses", "m", optional=True, above=0)

    sheet.section("Flow")
    if unknown == "flow":
        flow = _capacity(sheet, pipe, diameter, head)
    elif unknown == "diameter":
        diameter = _least_bore(sheet, pipe, flow, head)
    velocity, loss = _losses(sheet, pipe, flow, diameter, "head_loss" if unknown == "loss" else "total_loss")
    if unknown != "loss":
        sheet.warn(
            abs(loss - head) > 1e-6 * head,
            "No steady flow loses exactly this head: it falls in the jump from laminar to turbulent friction. The "
            "result is given for a Reynolds number of 2000.",
        )
    else:
        sheet.step("total_loss", "h_tot", "Total head loss", loss, "m")  # so that one key serves in every mode
    cure = diameter if unknown == "loss" else head
    sheet.check(
        "velocity_limit", "Velocity within the limit", velocity <= fastest, cures=(cure,),
        remedy="Choose a larger bore, or a smaller flow.",
    )  # fmt: skip
    sheet.check(
        "velocity_least", "Velocity at least the minimum", velocity >= slowest, when=given(slowest), on_request=True,
        cures=(cure,), remedy="Provide for flushing.",
    )  # fmt: skip
    enough = sheet.check(
        "head_available", "Loss within the head available", loss <= available, when=given(available),
        on_request=True, cures=(cure,),
    )  # fmt: skip
    valid = sheet["valid_loss"]
    is_understated = where(given(available) & given(valid), (loss <= available) & (valid > available), False)
    sheet.not_checked(enough.key, enough.description, when=is_understated, reason=OUTSIDE_ITS_RANGE)
    sheet.adopt(
        "Pipe", "{length} with a bore of {bore}, which carries {flow} and loses {loss}", length=pipe.length,
        bore=diameter, flow=flow, loss=loss,
        governing=checks_named(sheet, "head_available", "velocity_limit", "velocity_least"),
    )  # fmt: skip
    _draw(sheet, pipe, flow, diameter, loss)


def _unknown(sheet: Sheet) -> Variable:
    has_loss = filled("head_loss")
    likely = {"diameter": has_loss & ~filled("diameter"), "flow": has_loss & ~filled("flow", "mass_flow")}
    advice = "If empty: whichever of diameter, flow and head_loss is left empty."
    return sheet.infer("solve_for", "What to find", ("loss", "flow", "diameter"), likely, help=advice)


def _pipe(sheet: Sheet) -> _Pipe:
    sheet.section("Pipe")
    length = sheet.input("length", "L", "Length", "m", above=0)
    law = friction_law(sheet)
    roughness = sheet.input(
        "roughness", "k", "Equivalent sand roughness", "mm", optional=True, at_least=0, usual=(0, 10),
        help="New steel 0.02 to 0.1 mm. To check the capacity of a main in service, at least 0.5 mm.",
    )  # fmt: skip
    coefficient = sheet.input(
        "hazen_williams_coefficient", "C", "Hazen–Williams coefficient", optional=True, above=0, usual=(60, 155),
        help="Used only if the friction law is hazen-williams.",
    )  # fmt: skip
    fixed = sheet.input(
        "fixed_friction_factor", "λ_0", "Given friction factor", optional=True, at_least=0.001, usual=(0.007, 0.1),
        help="Used only if the friction law is fixed. Darcy's factor, four times Fanning's.",
    )  # fmt: skip
    needs = {"hazen-williams": coefficient, "fixed": fixed}
    without_roughness = law.equals("hazen-williams") | law.equals("fixed") | law.equals("blasius")
    for unneeded, needed in (*((~law.equals(name), needs[name]) for name in needs), (without_roughness, roughness)):
        sheet.require(
            unneeded | given(needed), needed, "The friction law “{law}” needs this value.", "Fill it in.", law=law
        )
    for name, own in needs.items():
        sheet.warn(
            given(own) & ~law.equals(name),
            "“{about}” is filled in, but the friction law that is chosen, {law}, does not use it.",
            about=Message(own.description), law=law,
        )  # fmt: skip
    sheet.require(
        ~law.equals("fully-rough") | ~given(roughness) | (roughness > 0), roughness,
        "The law fully-rough needs a roughness above 0.", "Fill it in, or choose another law.",
    )  # fmt: skip
    known_roughness = sheet.step(
        "roughness_used", "", "Roughness", where(given(roughness), roughness, 0), "mm", hidden=True
    )
    fittings = _fittings(sheet)

    sheet.section("Liquid")
    temperature = surroundings.water_temperature(sheet)
    density, viscosity = surroundings.density(sheet, temperature), surroundings.dynamic_viscosity(sheet, temperature)
    g = surroundings.gravity(sheet)
    return _Pipe(length, law, known_roughness, coefficient, fixed, fittings, temperature, density, viscosity, g)


def _fittings(sheet: Sheet) -> Variable:
    lumped = sheet.input(
        "loss_coefficient", "ζ", "Local loss coefficients, added up", default=0, at_least=0,
        help="In addition to the coefficients in the table of fittings.",
    )  # fmt: skip
    rows = sheet.table("fittings", "Fittings", least_rows=0)
    rows.named_by(rows.text("name", "Fitting", optional=True))
    count = rows.input("count", "n", "Number", default=1, at_least=0, whole=True)
    each = rows.input("loss_coefficient", "ζ_1", "Loss coefficient of one fitting", at_least=0)
    together = rows.step("total_coefficient", "ζ_n", "Loss coefficient of all", count * each)
    if not len(rows):
        return lumped
    return sheet.step("total_loss_coefficient", "ζ_tot", "Total local loss coefficient", lumped + total(together))


def _given_flow(sheet: Sheet, pipe: _Pipe) -> Variable:
    mass = sheet.input(
        "mass_flow", "ṁ", "Mass flow", "kg/s", optional=True, above=0, help="Give this instead of the flow."
    )
    flow = sheet.input("flow", "Q", "Flow", "l/s", default=mass / pipe.density, above=0)
    agree = ~given(mass) | (abs(flow * pipe.density - mass) <= 0.001 * mass)
    sheet.require(agree, mass, "The mass flow contradicts the flow.", "Fill in only one of the two cells.")
    return flow


def _area(diameter: Expr) -> Expr:
    return PI * diameter**2 / 4


def _capacity(sheet: Sheet, pipe: _Pipe, diameter: Variable, head: Variable) -> Variable:
    most = _area(diameter) * sqrt(2 * pipe.g * head / (_LEAST_FACTOR * pipe.length / diameter + pipe.fittings))
    return sheet.solve(
        "flow", "Q", "Flow", lambda flow: pipe.factors(flow, diameter, head), "l/s", between=(most * 1e-9, most),
        shown=False, headline=True, method="Found by trial, so that the losses use up the given head",
    )  # fmt: skip


def _least_bore(sheet: Sheet, pipe: _Pipe, flow: Variable, head: Variable) -> Variable:
    return sheet.solve(
        "diameter", "D", "Inside diameter", lambda bore: pipe.factors(flow, bore, head)[::-1], "mm",
        between=(maximum(quantity(0.5, "mm"), 2 * pipe.roughness), quantity(30, "m")),
        shown=False, headline=True, method="Found by trial, so that the losses use up the given head",
    )  # fmt: skip


def _losses(sheet: Sheet, pipe: _Pipe, flow: Variable, diameter: Variable, loss_key: str) -> tuple[Variable, Variable]:
    area = sheet.step("area", "A", "Flow area", _area(diameter), "m2")
    velocity = sheet.step("velocity", "v", "Mean velocity", flow / area, "m/s", headline=True)
    reynolds = sheet.step("reynolds_number", "Re", "Reynolds number", pipe.reynolds(velocity, diameter))
    regime = where(reynolds < TURBULENT_ABOVE, wording("transitional"), wording("turbulent"))
    sheet.step("regime", "", "Flow regime", where(reynolds < LAMINAR_BELOW, wording("laminar"), regime))
    relative = sheet.step("relative_roughness", "ε", "Relative roughness", pipe.roughness / diameter)
    sheet.require(
        relative < 1, diameter, "The bore is no larger than the roughness.", "Check the units of both values."
    )

    sheet.section("Losses")
    empirical = sheet.step(
        "hazen_williams_gradient", "J_HW", "Friction gradient",
        hazen_williams_gradient(flow, diameter, pipe.coefficient), "m/km",
        when=pipe.law.equals("hazen-williams") & (reynolds >= LAMINAR_BELOW), method="Hazen and Williams",
    )  # fmt: skip
    equivalent = 2 * pipe.g * diameter * empirical / velocity**2
    factor = Friction(pipe.law, reynolds, relative, equivalent, pipe.fixed_factor).step(sheet)
    velocity_head = sheet.step("velocity_head", "h_v", "Velocity head", velocity**2 / (2 * pipe.g), "m")
    by_factor = factor * (pipe.length / diameter) * velocity_head
    friction = sheet.step(
        "friction_loss", "h_f", "Friction loss", where(given(empirical), empirical * pipe.length, by_factor), "m",
        method="" if holds(given(empirical)) else Message("Darcy and Weisbach").text,
    )  # fmt: skip
    local = sheet.step("local_loss", "h_ζ", "Local losses", pipe.fittings * velocity_head, "m")
    loss = sheet.step(loss_key, "h", "Total head loss", friction + local, "m", headline=True)
    sheet.step("pressure_loss", "Δp", "Pressure loss", pipe.density * pipe.g * loss, "kPa", headline=True)
    sheet.step("gradient", "J", "Friction gradient", friction / pipe.length, "m/km")
    _warn_outside_ranges(sheet, pipe, reynolds, relative, diameter)
    return velocity, loss


def _warn_outside_ranges(sheet: Sheet, pipe: _Pipe, reynolds: Variable, relative: Variable, diameter: Variable) -> None:
    turbulent = reynolds >= LAMINAR_BELOW
    sheet.warn(
        turbulent & (reynolds < TURBULENT_ABOVE),
        "At a Reynolds number of {reynolds} the flow is transitional, and the friction factor uncertain.",
        reynolds=reynolds,
    )
    sheet.warn(
        relative > 0.05,
        "The relative roughness of {relative} is beyond 0.05, where no friction law is valid. Is its unit right?",
        relative=relative,
    )
    outside = {
        "blasius": (reynolds > 1e5) | (reynolds * relative > 23),
        "moody": (reynolds > 1e7) | (relative > 0.01),
        "swamee-jain": (reynolds < 5000) | (reynolds > 1e8),
        "fully-rough": reynolds * relative < 560,
        "altshul": (reynolds > 1e6) & (relative < 1e-4),
        "power-law": (reynolds > 1e6) & (relative < 1e-4),
        "hazen-williams": (reynolds < 1e4) | (diameter < quantity(50, "mm")) | (pipe.temperature > quantity(30, "°C")),
    }
    is_outside = turbulent & select(pipe.law, outside, otherwise=False)
    sheet.warn(
        is_outside,
        "The law {law} is used outside its range, and may understate the loss. Colebrook's law is valid here.",
        law=pipe.law,
    )
    # Swamee and Jain's formula is explicit, and stays close to Colebrook's law.
    friction = swamee_jain(reynolds, relative) * pipe.length / diameter * sheet["velocity_head"]
    sheet.step("valid_loss", "", "Total head loss", friction + sheet["local_loss"], "m", when=is_outside, hidden=True)


def _draw(sheet: Sheet, pipe: _Pipe, duty: Variable, diameter: Variable, loss: Variable) -> None:
    rows = sheet.result_table("curve", "Loss against flow", _CURVE_ROWS, hidden=True)
    flow = rows.step("flow", "Q", "Flow", duty * rows.number / 10, "l/s")
    velocity = rows.step("velocity", "v", "Mean velocity", flow / _area(diameter), "m/s")
    reynolds = rows.step("reynolds_number", "Re", "Reynolds number", pipe.reynolds(velocity, diameter))
    relative = sheet["relative_roughness"]
    # One pass of Colebrook's equation from Swamee and Jain's factor is closer than a chart can show.
    factor = pipe.friction(flow, diameter, reynolds, relative).factor(swamee_jain(reynolds, relative))
    lost = (factor * pipe.length / diameter + pipe.fittings) * velocity**2 / (2 * pipe.g)
    line = Series("Total head loss", flow, rows.step("loss", "h", "Total head loss", lost, "m"), "thick", "blue")
    fails = any_fails(sheet, "head_available", "velocity_limit", "velocity_least")
    limits = [
        Limit("Head available", sheet["available_head"]),
        Limit("Flow at the maximum velocity", sheet["max_velocity"] * _area(diameter), "x", "orange"),
        Limit("Flow at the minimum velocity", sheet["min_velocity"] * _area(diameter), "x", "orange"),
    ]
    mark = Mark(duty, loss, "Duty point", [(duty, "l/s"), (loss, "m")], fails)
    chart = Chart("Loss against flow", ("Flow", "l/s"), ("Head loss", "m"), [line], marks=[mark], limits=limits)
    sheet.draw(chart, main=True)
