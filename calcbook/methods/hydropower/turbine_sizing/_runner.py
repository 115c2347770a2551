"""The size of a runner and its need of submergence, by the statistics of de Siervo and others as ESHA gives them.

They take the specific speed n_QE = n √Q / (gH)^0.75, with n in revolutions a second.
"""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import PI, Expr, Sheet, Variable, ceil, maximum, sqrt, where, with_unit

LEAST_JET_RATIO = 9  # the diameter of a Pelton wheel over that of its jet
_FRANCIS_SIGMA, _KAPLAN_SIGMA = (1.2715, 1.41), (1.5241, 1.46)  # factor and exponent


@dataclass(frozen=True)
class Runners:
    """Any runner at one duty. Deriaz and bulb units take Kaplan's lines."""

    head: Variable
    flow: Variable
    g: Variable
    jets: Variable
    nozzle_coefficient: Variable
    bucket_speed_ratio: Variable

    def energy_specific_speed(self, speed: Expr) -> Expr:
        return speed.in_unit("rpm") / 60 * self.flow.in_unit("m3/s") ** 0.5 / self._energy**0.75

    @property
    def _energy(self) -> Expr:
        return self.g.in_unit("m/s2") * self.head.in_unit("m")

    def reaction_diameter(self, kind: Expr, specific: Expr, speed: Expr) -> Expr:
        """The outlet of a Francis runner, or the tips of Kaplan blades."""
        rim = where(kind.equals("francis"), 0.31 + 2.488 * specific, 0.79 + 1.602 * specific)
        return with_unit(84.5 * rim * self.head.in_unit("m") ** 0.5 / speed.in_unit("rpm"), "m")

    def speed_at(self, kind: Expr, sigma: Expr) -> Expr:
        """The speed at which the runner needs this Thoma number."""
        francis, kaplan = ((maximum(sigma, 1e-6) / c) ** (1 / e) for c, e in (_FRANCIS_SIGMA, _KAPLAN_SIGMA))
        specific = where(kind.equals("francis"), francis, kaplan)
        return with_unit(60 * specific * self._energy**0.75 / self.flow.in_unit("m3/s") ** 0.5, "rpm")

    @property
    def jet_velocity(self) -> Expr:
        return self.nozzle_coefficient * sqrt(2 * self.g * self.head)

    def jet_diameter(self, velocity: Expr) -> Expr:
        return sqrt(4 * self.flow / (self.jets * PI * velocity))

    def wheel_diameter(self, velocity: Expr, speed: Expr) -> Expr:
        return 2 * self.bucket_speed_ratio * velocity / speed

    @property
    def fastest_wheel(self) -> Expr:
        velocity = self.jet_velocity
        return 2 * self.bucket_speed_ratio * velocity / (LEAST_JET_RATIO * self.jet_diameter(velocity))


def thoma_number(kind: Expr, specific: Expr) -> Expr:
    """For n_QE from 0.05 to 0.33 (Francis), and from 0.19 to 1.55 (Kaplan)."""
    francis, kaplan = (factor * specific**exponent for factor, exponent in (_FRANCIS_SIGMA, _KAPLAN_SIGMA))
    return where(kind.equals("francis"), francis, kaplan)


def ask_runners(sheet: Sheet, head: Variable, flow: Variable, g: Variable) -> Runners:
    jets = sheet.input("jets", "j", "Jets of a Pelton unit", default=1, at_least=1, at_most=8, whole=True)
    nozzle = sheet.input(
        "nozzle_coefficient", "c_v", "Velocity coefficient of a Pelton nozzle", default=0.98, above=0, at_most=1,
        usual=(0.95, 0.995),
    )  # fmt: skip
    buckets = sheet.input(
        "bucket_speed_ratio", "k_u", "Ratio of the bucket speed to the jet speed", default=0.46, above=0, below=1,
        usual=(0.43, 0.5),
    )  # fmt: skip
    return Runners(head, flow, g, jets, nozzle, buckets)


def size_runner(sheet: Sheet, runners: Runners, kind: Variable, speed: Variable) -> Variable:
    """Gives the diameter of the runner or the wheel."""
    sheet.section("Runner")
    pelton, francis = kind.equals("pelton"), kind.equals("francis")
    specific = sheet.step(
        "energy_specific_speed", "n_QE", "Specific speed, without dimensions", runners.energy_specific_speed(speed),
        when=~pelton,
    )  # fmt: skip
    velocity = sheet.step("jet_velocity", "c", "Velocity of the jet", runners.jet_velocity, "m/s", when=pelton)
    jet = sheet.step("jet_diameter", "d_j", "Diameter of the jet", runners.jet_diameter(velocity), "mm", when=pelton)
    either = where(pelton, runners.wheel_diameter(velocity, speed), runners.reaction_diameter(kind, specific, speed))
    diameter = sheet.step("runner_diameter", "D_r", "Diameter of the runner", either, "m", headline=True, decimals=3)
    inlet, hub = (0.4 + 0.095 / specific) * diameter, (0.25 + 0.0951 / specific) * diameter
    sheet.step("inlet_diameter", "D_1", "Diameter of the runner's inlet", inlet, "m", when=francis, decimals=3)
    sheet.step("hub_diameter", "D_h", "Diameter of the hub", hub, "m", when=~pelton & ~francis, decimals=3)
    sheet.note(
        "The diameter is measured at the outlet of a Francis runner, or at the tips of the blades. Published "
        "correlations differ by about 20 %.", when=~pelton,
    )  # fmt: skip
    sheet.warn(
        where(
            pelton, False, where(francis, (specific < 0.05) | (specific > 0.33), (specific < 0.19) | (specific > 1.55))
        ),
        "The specific speed is outside the statistics of runner size and cavitation. Ask the maker for both.",
    )
    sheet.warn(kind.equals("deriaz"), "A Deriaz runner is sized and set here by the lines for Kaplan runners.")
    _pelton_wheel(sheet, runners, pelton, diameter, jet)
    return diameter


def _pelton_wheel(sheet: Sheet, runners: Runners, pelton: Expr, diameter: Variable, jet: Variable) -> None:
    ratio = sheet.step("jet_ratio", "m", "Ratio of the wheel diameter to the jet diameter", diameter / jet, when=pelton)
    sheet.step("bucket_count", "z_b", "Buckets", ceil(15 + ratio / 2), when=pelton, printed_as="count")
    root = (runners.flow.in_unit("m3/s") / runners.jets) ** 0.5 / runners.head.in_unit("m") ** 0.25
    nozzle = with_unit(1.178 * root / runners.g.in_unit("m/s2") ** 0.25, "m")
    sheet.step("nozzle_diameter", "d_n", "Diameter of the nozzle", nozzle, "mm", when=pelton)
    sheet.step("bucket_width", "B", "Width of a bucket", with_unit(1.68 * root, "m"), "mm", when=pelton)
    sheet.check(
        "wheel_for_jet", "Wheel large enough for its jet", ratio >= LEAST_JET_RATIO, when=pelton,
        remedy="Choose a lower speed, or more jets.",
    )  # fmt: skip
