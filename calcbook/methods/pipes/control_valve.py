"""A valve that regulates the flow of a gravity main."""

from __future__ import annotations

from calcbook.core import (
    PI,
    Body,
    Expr,
    Rows,
    Sheet,
    Variable,
    calculation,
    filled,
    given,
    interpolate,
    largest,
    maximum,
    minimum,
    sqrt,
    where,
)
from calcbook.methods import _surroundings
from calcbook.methods._friction import TURBULENT_ABOVE, colebrook
from calcbook.methods._valve_curves import Inherent, ValveCharacteristic, inherent
from calcbook.methods.pipes import _scheme, _valve_choice

__all__ = ["ValveCharacteristic", "control_valve"]

_FREE_OF_CAVITATION = 3  # an index above which no ordinary valve is taken to cavitate
_MAIN = {"available_head": "70 m", "length": "2000 m", "diameter": "400 mm", "roughness": "1 mm"}
_DUTIES = "id,flow [l/s]\nNight,120\nDay,230"


@calculation(
    "control-valve",
    "Control valve",
    sources=("ivetic", "colebrook"),
    body=Body(
        steps=("line_loss", "referred_loss", "authority", "flow_open", "duties.valve_head", "duties.cavitation_index",
               "effective_closing_time", "head_rise"),
        tables={"duties": ("flow", "kv", "stroke", "valve_head", "gain", "cavitation_index")},
    ),
    limits=(
        "One valve in one pipe between two fixed levels, in steady turbulent flow that does not choke.",
        "The friction factor of the open valve is used at every stroke.",
        "The flow coefficient is interpolated linearly between the points of the characteristic.",
        "The effective closing time leaves out inertia and waves. Verify a closure with a transient calculation.",
        "Without the maker's limit, a cavitation index of 3 or more is assumed to be safe. That figure is unconfirmed.",
    ),
    specimens=(
        {**_MAIN, "characteristic": "equal-percentage", "valve_diameter": "250 mm", "kv": "1100 m3/h",
         "duties": _DUTIES, "closing_time": "120 s", "wave_speed": "1000 m/s", "cavitation_limit": 0.3,
         "allowable_rise": "60 m",
         "back_pressure": "15 m"},
        {**_MAIN, "characteristic": "butterfly", "duties": _DUTIES},
        {**_MAIN, "characteristic": "linear", "loss_coefficient": 8, "friction_factor": 0.02},
        {**_MAIN, "curve": "stroke [%],loss_coefficient,kv [m3/h]\n20,,150\n60,40,\n100,3,"},
    ),
)  # fmt: skip
def control_valve(sheet: Sheet) -> None:
    """Whether a valve can regulate the flow of a gravity main: its flow coefficients, its inherent and installed
    characteristic, its authority, the stroke and cavitation index at each duty, and its effective closing time."""
    sheet.depict(_scheme.valve_on_line)
    installed = _Installed(sheet)
    installed.tabulate()
    installed.duties()
    installed.closure()
    _valve_choice.adopt(sheet, installed.valve)
    _valve_choice.draw(sheet)
    sheet.hand_over(installed.valve.characteristic(sheet))


class _Installed:
    """The valve in its pipe."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        sheet.section("Pipe")
        self.head = sheet.input("available_head", "ΔH", "Difference between the two levels", "m", above=0)
        self.greatest_head: Expr = self.head
        self.length = sheet.input("length", "L", "Length", "m", at_least=0)
        diameter = sheet.input("diameter", "D", "Inside diameter", "mm", above=0, usual=(10, 15000))
        self.diameter = diameter
        roughness = sheet.input("roughness", "k", "Roughness", "mm", optional=True, at_least=0, usual=(0, 30))
        fixed = sheet.input(
            "friction_factor", "λ_0", "Friction factor, if known", optional=True, at_least=0, usual=(0.005, 0.2)
        )
        local = sheet.input(
            "local_loss", "Σξ", "Other local loss coefficients", default=0, at_least=0,
            help="Entrance, reducers, bends and the exit (1), referred to the velocity in the pipe.",
        )  # fmt: skip
        temperature = _surroundings.water_temperature(sheet)
        self.density = _surroundings.density(sheet, temperature)
        viscosity = _surroundings.dynamic_viscosity(sheet, temperature)
        self.vapour = _surroundings.vapour_pressure(sheet, temperature)
        self.gravity = _surroundings.gravity(sheet)
        sheet.require(
            given(fixed) | given(roughness) | self.length.equals(0), roughness, "The pipe's friction is not described.",
            "Give its roughness or its friction_factor.",
        )  # fmt: skip
        sheet.mark_needed("roughness", when=~filled("friction_factor"), surely=False)
        self.valve: Inherent = inherent(sheet, diameter)

        sheet.section("Installed characteristic")
        referred = self.valve.open_loss * (diameter / self.valve.diameter) ** 4
        own = sheet.step("referred_loss", "ξ_Z", "Loss of the open valve, referred to the pipe", referred)

        def reynolds(factor: Expr) -> Expr:
            velocity = sqrt(2 * self.gravity * self.head / (factor * self.length / diameter + local + own))
            return self.density * velocity * diameter / viscosity

        by_law = ~given(fixed) & given(roughness)
        settled = sheet.iterate(
            "settled_factor", "λ_C", "Friction factor with the valve open",
            lambda factor: colebrook(reynolds(factor), roughness / diameter, factor),
            start=0.02, passes=24, when=by_law, hidden=True,
        )  # fmt: skip
        number = sheet.step("reynolds", "Re", "Reynolds number with the valve open", reynolds(settled), when=by_law)
        found = sheet.step(
            "colebrook_factor", "λ_C", "Friction factor with the valve open",
            colebrook(number, roughness / diameter, settled), when=by_law, method="Colebrook–White", decimals=5,
        )  # fmt: skip
        factor = where(given(fixed), fixed, where(by_law, found, 0))
        line = sheet.step("line_loss", "ξ_F", "Loss coefficient of the line", factor * self.length / diameter + local)
        sheet.require(line > 0, local, "The line has no loss at all.", "Count at least its exit loss, which is 1.")
        sheet.warn(
            (local < 1) & (1 - local > 0.1 * (line + own)),
            "The local losses are less than the exit loss alone, which is 1. In so short a pipe this overstates the "
            "flow.",
        )
        sheet.warn(
            reynolds(factor) < TURBULENT_ABOVE, "The flow is not turbulent, so these loss coefficients are not valid."
        )
        self.ratio = sheet.step("loss_ratio", "κ", "Ratio of the open valve's loss to the line's loss", own / line)
        sheet.step(
            "authority", "N", "Authority: the open valve's share of the head", own / (own + line), "%", headline=True
        )
        free = PI * diameter**2 / 4 * sqrt(2 * self.gravity * self.head / line)
        self.free_flow = sheet.step("flow_max", "Q_max", "Flow with no valve at all", free, "l/s")
        self.open_flow = sheet.step(
            "flow_open", "Q_1", "Flow with the valve open", self.free_flow / sqrt(1 + self.ratio), "l/s", headline=True
        )
        self.least_stroke = sheet.input(
            "min_stroke", "τ_min", "Minimum stroke at which the flow is stable", "%", default=10, above=0, at_most=100
        )
        least = sheet.step(
            "capacity_least",
            "φ_min",
            "Share of the full flow coefficient at that stroke",
            self.valve.at(self.least_stroke),
        )
        flow = sheet.step(
            "flow_least",
            "Q_min",
            "Minimum flow that can be regulated",
            self.free_flow * self._share(least),
            "l/s",
            headline=True,
        )
        sheet.step("control_range", "R_Q", "Controllable range", self.open_flow / flow, when=flow > 0)

    def _share(self, capacity: Expr) -> Expr:
        """The flow over that with no valve, at a share of the full flow coefficient."""
        return capacity / sqrt(capacity**2 + self.ratio)

    def _gain(self, capacity: Expr, slope: Expr) -> Expr:
        return slope * self.ratio / (capacity**2 + self.ratio) ** 1.5

    def _gain_step(self, rows: Rows, stroke: Expr, capacity: Expr, when: Expr | None = None) -> Variable:
        low, high = maximum(stroke - 0.001, 0), minimum(stroke + 0.001, 1)
        rise = (self.valve.at(high) - self.valve.at(low)) / (high - low)
        slope = rows.step("slope", "φ′", "Slope of the inherent characteristic", rise, when=when, decimals=3)
        return rows.step(
            "gain", "G", "Gain: change of relative flow with stroke", self._gain(capacity, slope), when=when, decimals=2
        )

    def tabulate(self) -> None:
        rows = self.sheet.result_table("installed", "Installed characteristic", 21)
        rows.table.worked_row = 10
        stroke = rows.step("stroke", "τ", "Stroke", (rows.number - 1) / 20, "%")
        capacity = rows.step(
            "capacity", "φ", "Flow coefficient as a share of the fully open value", self.valve.at(stroke), decimals=4
        )
        rows.step("kv", "K_v", "Flow coefficient", capacity * self.valve.kv, "m3/h")
        share = rows.step(
            "relative_flow", "q", "Flow as a share of the flow with no valve", self._share(capacity), decimals=4
        )
        rows.step("flow", "Q", "Flow", share * self.free_flow, "l/s")
        rows.step("valve_head", "h_v", "Head taken by the valve", self.head * (1 - share**2), "m")
        self._gain_step(rows, stroke, capacity)

    def duties(self) -> None:
        sheet = self.sheet
        sheet.section("Duties")
        back = sheet.input("back_pressure", "h_2", "Pressure head just after the valve", "m", default=0, at_least=-10)
        atmosphere = _surroundings.atmospheric_pressure(sheet)
        limit = sheet.input(
            "cavitation_limit", "σ_lim", "Minimum cavitation index allowed", optional=True, at_least=0,
            help="The maker's figure, based on the pressure after the valve. An index based on the pressure before "
            "the valve is higher by 1.",
        )  # fmt: skip
        least_gain = sheet.input("min_gain", "G_min", "Minimum gain", default=0.5, at_least=0)
        most_gain = sheet.input("max_gain", "G_max", "Maximum gain", default=2, above=0)
        rows = sheet.table("duties", "Flows that the valve must regulate", least_rows=0)
        rows.ids(description="Duty", optional=True)
        flow = rows.input("flow", "Q", "Flow", "l/s", above=0)
        after = rows.input("back_pressure", "h_d", "Pressure head after the valve", "m", default=back, at_least=-10)
        head = rows.input(
            "available_head", "ΔH_d", "Difference between the two levels", "m", default=self.head, above=0,
            help="If the levels vary, give the minimum head with the maximum flow, and the maximum head with the "
            "minimum flow.",
        )  # fmt: skip
        if len(rows):
            self.greatest_head = maximum(self.head, largest(head))
        scale = sqrt(head / self.head)
        most = rows.step("flow_open", "Q_d", "Flow with the valve open", self.open_flow * scale, "l/s", hidden=True)
        passes = flow <= most
        share = rows.step(
            "relative_flow",
            "q",
            "Flow as a share of the flow with no valve",
            flow / (self.free_flow * scale),
            decimals=4,
        )
        needed = share * sqrt(self.ratio / (1 - share**2))
        capacity = rows.step(
            "capacity", "φ", "Flow coefficient as a share of the fully open value", needed, when=passes, decimals=4
        )
        rows.step("loss_coefficient", "ξ_v", "Loss coefficient", self.valve.open_loss / capacity**2, when=passes)
        rows.step("kv", "K_v", "Flow coefficient", capacity * self.valve.kv, "m3/h", when=passes)
        stroke = rows.step(
            "stroke", "τ", "Stroke", interpolate(capacity, self.valve.capacities, self.valve.strokes), "%", when=passes
        )
        taken = rows.step("valve_head", "h_v", "Head taken by the valve", head * (1 - share**2), "m", when=passes)
        gain = self._gain_step(rows, stroke, capacity, passes)
        margin = after + (atmosphere - self.vapour) / (self.density * self.gravity)
        index = rows.step("cavitation_index", "σ", "Cavitation index", margin / taken, when=passes)
        self._check_control(rows, passes, stroke, gain, (least_gain, most_gain))
        self._check_cavitation(rows, passes, index, limit)
        sheet.mark_wanted("duties")
        if not len(rows):
            # Near its seat the valve takes the whole head.
            least = (back + (atmosphere - self.vapour) / (self.density * self.gravity)) / self.head
            sheet.not_checked(
                "cavitation", "Cavitation index above the maker's limit", needs=("duties",),
                when=given(limit) | (least < _FREE_OF_CAVITATION),
            )  # fmt: skip

    def _check_control(
        self, rows: Rows, passes: Expr, stroke: Variable, gain: Variable, gains: tuple[Variable, Variable]
    ) -> None:
        sizes = self.valve.sizes
        smaller = "Choose a smaller valve, or one with a better characteristic."
        check = rows.check("capacity", "The open valve passes every flow", passes)
        share = rows["relative_flow"]
        formula = self.valve.kv * share * sqrt(self.ratio / (1 - share**2))
        needed = rows.step(
            "kv_needed", "K_vr", "Kv that the open valve needs", formula, "m3/h", when=~passes & (share < 1),
            hidden=True,
        )  # fmt: skip
        rows.advise(check, "The open valve needs a Kv of at least {kv}.", kv=needed)
        free = rows.step("free_flow", "Q_f", "Flow with no valve at all", rows["flow"] / share, "l/s", hidden=True)
        rows.advise(check, "The pipe passes only {flow} with no valve at all. Choose a larger pipe.", flow=free)
        rows.check(
            "least_stroke", "Stroke large enough for a stable flow", stroke >= self.least_stroke, when=passes,
            remedy=smaller, cures=sizes,
        )  # fmt: skip
        rows.check(
            "least_gain", "The flow responds to the stroke", gain >= gains[0], when=passes, cures=sizes,
            remedy="Choose a smaller valve if its authority is low, and a larger one if it is high.",
        )  # fmt: skip
        rows.check(
            "greatest_gain", "The flow is not too sensitive to the stroke", gain <= gains[1], when=passes,
            remedy=smaller, cures=sizes,
        )  # fmt: skip

    def _check_cavitation(self, rows: Rows, passes: Expr, index: Variable, limit: Variable) -> None:
        after, staged = rows["back_pressure"], "Raise the back pressure, or reduce the head in several stages."
        check = rows.check(
            "cavitation", "Cavitation index above the maker's limit", index >= limit, when=passes & given(limit),
            on_request=True, remedy=staged, cures=(after,),
        )  # fmt: skip
        is_possible = where(passes, index, _FREE_OF_CAVITATION) < _FREE_OF_CAVITATION
        rows.not_checked(check.key, check.description, needs=(limit,), when=~given(limit) & is_possible)
        rows.check(
            "flashing", "The water does not boil after the valve", index > 0, when=passes, ratio=False,
            remedy="Raise the back pressure.", cures=(after,),
        )  # fmt: skip

    def closure(self) -> None:
        sheet, points = self.sheet, self.valve.points
        sheet.section("Closure")
        time = sheet.input("closing_time", "t_c", "Time of a full stroke at even speed", "s", optional=True, above=0)
        speed = sheet.input("wave_speed", "a", "Wave speed", "m/s", optional=True, above=0, usual=(100, 1500))
        strokes, capacities = self.valve.strokes, self.valve.capacities
        # On each straight piece of the inherent curve, the flow changes fastest at the end nearer to closure.
        slope = (points.below(capacities, capacities) - capacities) / (points.below(strokes, 2) - strokes)
        gains = points.step("gain", "G", "Gain just above this stroke", self._gain(capacities, slope), hidden=True)
        steepest = sheet.step("gain_max", "G_peak", "Maximum gain over the stroke", largest(gains))
        share = sheet.step(
            "effective_share", "η", "Effective share of the stroke", self.open_flow / (self.free_flow * steepest), "%"
        )
        sheet.note(
            "The effective closing time is the time in which the whole flow would stop at its steepest rate of fall."
        )
        effective = sheet.step(
            "effective_closing_time",
            "t_e",
            "Effective closing time",
            share * time,
            "s",
            when=given(time),
            headline=True,
        )
        phase = sheet.step("phase", "T_r", "Return time of the wave", 2 * self.length / speed, "s", when=given(speed))
        sheet.check(
            "slow_closure", "The flow stops more slowly than the wave returns", effective >= phase, when=given(time),
            needs=(speed,), cures=(time,), remedy="Lengthen the last part of the stroke, or choose a smaller valve.",
        )  # fmt: skip
        self._surge(time, speed, effective, phase)

    def _surge(self, time: Variable, speed: Variable, effective: Variable, phase: Variable) -> None:
        sheet = self.sheet
        allowed = sheet.input(
            "allowable_rise", "ΔH_adm", "Rise of head allowed on closure", "m", optional=True, above=0,
            help="The rating of the pipe before the valve, as a head, less its static head.",
        )  # fmt: skip
        formula = self.open_flow * sqrt(self.greatest_head / self.head) / (PI * self.diameter**2 / 4)
        velocity = sheet.step(
            "closure_velocity", "v_1", "Velocity with the valve open, at the maximum head", formula, "m/s"
        )
        rise = sheet.step(
            "head_rise", "ΔH_s", "Rise of head on closure from fully open",
            speed * velocity / self.gravity * minimum(phase / effective, 1), "m", when=given(time) & given(speed),
            method="Michaud over the effective closing time, and at most Joukowsky", headline=True,
        )  # fmt: skip
        sheet.check(
            "closure_surge", "Rise of head within the allowance", rise <= allowed, when=given(time),
            needs=(speed, allowed), cures=(time,), remedy="Lengthen the last part of the stroke.",
        )  # fmt: skip
