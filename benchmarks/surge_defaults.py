"""Whether `transient` can be trusted with its defaults, on seeded random mains.

python benchmarks/surge_defaults.py [COUNT] [--first SEED] [--record FILE]

Each main is run with all defaults, and again on a grid four times finer for three times as long. The greatest pressure
that was checked must be above that run's or within 3 % of it, unless the verdict says that it is unsure. With
`--record`, each outcome is added to the file as it comes, and mains that are already there are not run again.
"""

import argparse
import json
import math
import time
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from random import Random

from calcbook.core.described import SPECIMEN_TAB, specimen_project
from calcbook.core.run import Run
from calcbook.solvers.transient import simulate

G = 9.81
FINER, LONGER, WITHIN = 4, 3, 0.03
DOUBTS = ("duration", "grid", "short_pipes", "further_runs")
# Wave speeds in m/s, bores in m and roughness in m.
MATERIALS = {"steel": ((950, 1250), (0.15, 0.8), 1e-4), "PE": ((250, 420), (0.1, 0.5), 1e-5)}


class Main:
    """The inputs of one `transient` sheet, and the features that it was given."""

    def __init__(self, seed):
        self.random = random = Random(seed)
        self.material = random.choice(list(MATERIALS))
        speeds, bores, self.roughness = MATERIALS[self.material]
        self.wave_speed, self.bore = random.uniform(*speeds), random.uniform(*bores)
        self.length, self.velocity = self.spread(300, 10_000), random.uniform(0.6, 2.0)
        self.flow = self.velocity * math.pi * self.bore**2 / 4
        self.loss = 0.017 * self.length / self.bore * self.velocity**2 / (2 * G)
        self.nodes, self.pipes, self.links, self.inputs = [], [], {}, {}
        self.features = [self.material]
        (self.rising if random.random() < 0.6 else self.gravity)()
        self.inputs["network"] = {"calculation": "network", "nodes": self.nodes, "pipes": self.pipes, **self.links}

    def spread(self, low, high):
        return math.exp(self.random.uniform(math.log(low), math.log(high)))

    def has(self, feature, chance):
        if found := self.random.random() < chance:
            self.features.append(feature)
        return found

    def node(self, name, elevation, head=None):
        self.nodes.append({"id": name, "type": "junction" if head is None else "reservoir"})
        self.nodes[-1] |= {"elevation": elevation, "head": head}

    def pipe(self, start, end, length, *, of_steel=False):
        bore = self.bore * (self.random.uniform(0.7, 1) if of_steel else 1)
        self.pipes.append({"id": f"{start}-{end}", "from": start, "to": end, "length": length, "diameter": bore})
        self.pipes[-1] |= {"roughness": self.roughness, "wave_speed": 1200 if of_steel else self.wave_speed}

    def profile(self, start, end, levels, heads):
        """Lays the main between two nodes, some metres or more below its steady and its static `heads`."""
        shares = [0, *sorted(self.random.uniform(0.1, 0.9) for _ in range(self.random.randint(1, 4))), 1]
        names = [start, *(f"N{number}" for number in range(1, len(shares) - 1)), end]
        summit = self.random.choice(names[1:-1]) if self.has("summit", 0.5) else None
        for name, share in zip(names[1:-1], shares[1:-1], strict=True):
            straight = levels[0] + share * (levels[1] - levels[0])
            ceiling = min(heads[0] + share * (heads[1] - heads[0]), heads[2]) - 3
            top = straight + self.random.uniform(0.5, 0.95) * (ceiling - straight)
            self.node(name, min(top if name == summit else straight - self.random.uniform(0, 10), ceiling))
        for (first, second), (before, after) in zip(pairwise(names), pairwise(shares), strict=True):
            self.pipe(first, second, max((after - before) * self.length, 15))
        if summit and self.has("air valve", 0.4):
            intake = self.bore / 4
            outlet = intake * self.random.choice((0.1, 0.25, 1))
            self.inputs["air_valves"] = [{"node": summit, "intake_diameter": intake, "outlet_diameter": outlet}]

    def rising(self):
        random, lift = self.random, self.spread(15, 150)
        self.features.append("rising")
        self.node("Sump", -2, 0)
        self.node("Station", 0)
        self.node("Tank", lift - 4, lift)
        flange = "Station"
        if self.has("station pipework", 0.6):
            self.node(flange := "Flange", 0)
            self.pipe("Flange", "Station", random.uniform(4, 30), of_steel=True)
        self.profile("Station", "Tank", (0, lift - 4), (lift + self.loss, lift, lift))
        names = [f"Pump{number}" for number in range(random.randint(1, 3))]
        duty = {"rated_flow": self.flow / len(names), "rated_head": lift + self.loss}
        self.links["pumps"] = [{"id": name, "from": "Sump", "to": flange, **duty} for name in names]
        rpm = random.choice((1480, 2950))
        inertia = 118 * (G * duty["rated_flow"] * duty["rated_head"] / 0.8 / rpm) ** 1.48 * self.spread(0.7, 4)
        self.inputs["pumps"] = [{"id": name, "rated_speed [rpm]": rpm, "inertia": inertia} for name in names]
        if self.has("check valve slam", 0.5):
            slam = {"reverse_velocity": random.uniform(0.1, 0.6), "closing_time": random.choice((0, 0.02))}
            self.inputs["check_valves"] = [{"link": name, **slam} for name in names]
        if self.has("vessel", 0.5):
            air = self.flow * 2 * self.length / self.wave_speed * self.spread(0.3, 4)
            throttle = random.choice((0, 0.3, 2)) * lift / self.flow**2
            self.inputs["air_vessels"] = [{"node": "Station", "air_volume": air, "inflow_resistance": throttle}]

    def gravity(self):
        random, spare = self.random, self.spread(5, 80)
        fall = self.loss + spare
        self.features.append("gravity")
        self.node("Source", fall - 4, fall)
        self.node("Chamber", -2)
        self.node("Tank", -2, 0)
        self.profile("Source", "Chamber", (fall - 4, -2), (fall, spare, fall))
        valve = "Chamber"
        if self.has("steel tail", 0.5):
            self.node(valve := "Valve", -2)
            self.pipe("Chamber", "Valve", random.uniform(5, 40), of_steel=True)
        coefficient = 2 * G * spare / self.velocity**2
        self.links["valves"] = [
            {"id": "V", "from": valve, "to": "Tank", "diameter": self.bore, "loss_coefficient": coefficient}
        ]
        quick = self.has("quick closure", 0.3)
        closure = 2 * self.length / self.wave_speed * self.spread(0.5, 10)
        closure = random.choice((0, self.spread(0.3, 2))) if quick else closure
        self.inputs["valves"] = [{"id": "V", "closure_time": closure, "exponent": random.choice((0.7, 1, 1.5))}]


def reference(nominal):
    """The greatest pressure head on the finer grid, in the longer run."""
    case, grid = nominal.variant.case, nominal.result.grid
    least = LONGER * nominal.result.ending.duration
    result = simulate(replace(case, refinement=FINER * case.refinement, until=least))
    assert result.grid.time_step <= 1.0001 * grid.time_step / FINER and result.ending.duration >= 0.9999 * least
    return max(float((each.highest - each.elevations).max()) for each in result.envelopes.values())


def outcome(seed):
    main, started = Main(seed), time.process_time()
    sheet = Run(specimen_project("transient", main.inputs), trusted=True).results().calculations[SPECIMEN_TAB]
    seconds, runs = time.process_time() - started, sheet.model
    doubts = [check.key for check in (*sheet.unmade, *(each for each in sheet.checks if not each.passed))]
    checked, wanted = float(sheet["pressure_max_checked"].stored), reference(runs.nominal)
    if set(doubts) & set(DOUBTS):
        verdict = "unsure"
    elif checked < (1 - WITHIN) * wanted:
        verdict = "miss"
    else:
        verdict = "above" if checked > (1 + WITHIN) * wanted else "within"
    return {
        "seed": seed, "verdict": verdict, "checked": checked, "reference": wanted, "nominal": runs.nominal.greatest,
        "separates": bool(runs.scattered), "runs": len(runs.checked), "seconds": seconds, "features": main.features,
        "doubts": [key for key in doubts if key in DOUBTS],
    }  # fmt: skip


def summarise(outcomes):
    print(f"{'':22}{'mains':>7}{'within':>8}{'above':>7}{'unsure':>8}{'miss':>6}")
    groups = {"all": outcomes, "the column parts": [each for each in outcomes if each["separates"]]}
    for feature in sorted({feature for each in outcomes for feature in each["features"]}):
        groups[feature] = [each for each in outcomes if feature in each["features"]]
    for name, group in groups.items():
        count = Counter(each["verdict"] for each in group)
        print(f"{name:22}{len(group):7}{count['within']:8}{count['above']:7}{count['unsure']:8}{count['miss']:6}")
    ratios = sorted(each["checked"] / each["reference"] for each in outcomes if each["verdict"] != "unsure")
    seconds = sorted(each["seconds"] for each in outcomes)
    print(f"checked over reference: {ratios[0]:.3f} to {ratios[-1]:.3f}, median {ratios[len(ratios) // 2]:.3f}")
    print(f"CPU seconds with the defaults: median {seconds[len(seconds) // 2]:.2f}, most {seconds[-1]:.1f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("count", type=int, nargs="?", default=200)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--record", type=Path)
    asked = parser.parse_args()
    lines = asked.record.read_text().splitlines() if asked.record and asked.record.exists() else []
    done = {each["seed"]: each for each in map(json.loads, lines)}
    seeds = range(asked.first, asked.first + asked.count)
    for seed in (seed for seed in seeds if seed not in done):
        done[seed] = outcome(seed)
        if asked.record:
            with asked.record.open("a") as file:
                print(json.dumps(done[seed]), file=file)
    summarise([done[seed] for seed in seeds])
    raise SystemExit(any(done[seed]["verdict"] == "miss" for seed in seeds))


if __name__ == "__main__":
    main()
