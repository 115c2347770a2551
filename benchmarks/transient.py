"""The speed of the characteristics solver beside rthym-moc 0.4.1, its memory, and its first compilation.

python benchmarks/transient.py

Both solvers run on one thread with steady friction, in turns, and the best of nine runs counts. The time is the
processor time of the whole call, setting up included. Ours keeps the envelope at every grid point and the history of
every node; rthym-moc keeps the history of every node and pipe. The networks need the folder ../shared.
"""

import os
import resource
import shutil
import stat
import subprocess
import sys
import tempfile
import time
import warnings
from dataclasses import replace
from pathlib import Path

import calcbook
from calcbook.solvers.network import read_inp, solve
from calcbook.solvers.network.model import Junction, Network, Pipe, Reservoir, Valve
from calcbook.solvers.transient import Schedule, Transient, simulate

DATA = Path(__file__).parent.parent.parent / "shared" / "data"
TNET3 = DATA / "transients" / "TNET3.inp"
FOOT, INCH = 0.3048, 0.0254
WAVE_SPEED = 4000 * FOOT  # that of rthym-moc's rigid pipe, so that both solvers have the same grid
GPM = 6.30902e-5


def line(duration, closure=6):
    network = Network(
        junctions=(Junction("N"),),
        reservoirs=(Reservoir("R", 120), Reservoir("O", 0)),
        pipes=(Pipe("P", "R", "N", WAVE_SPEED, 0.5, friction_factor=0.02, wave_speed=WAVE_SPEED),),
        valves=(Valve("V", "N", "O", "throttle", 0.5, 960),),
    )
    valves = {"V": Schedule(((0, 1), (closure, 0)))}
    return Transient(network, duration, 0.001, valves=valves, watched_nodes=tuple(network.nodes))


def rival_line(closure=6):
    import rthym_moc

    def made(sort, **fields):
        thing = sort()
        for name, value in fields.items():
            setattr(thing, name, value)
        return thing

    solver, bore, flow = rthym_moc.MOCSolver(), 0.5 / INCH, 0.3 / GPM
    solver.add_node(made(rthym_moc.NodeInput, id="R", type="PressureBoundary", head=120 / FOOT))
    solver.add_node(made(rthym_moc.NodeInput, id="V", type="Valve", diameter=bore, current_setting=3.1))
    solver.add_node(made(rthym_moc.NodeInput, id="O", type="PressureBoundary", head=0.0))
    for name, start, end, length in (("P", "R", "V", 4000), ("Q", "V", "O", 4)):
        pipe = {"id": name, "from_node": start, "to_node": end, "length": length, "diameter": bore}
        solver.add_pipe(made(rthym_moc.PipeInput, **pipe, roughness=120, flow_gpm=flow))
    solver.set_valve_schedule("V", [(0, 3.1), (closure, 0)])
    return solver


def with_wave_speed(network):
    return replace(network, pipes=tuple(replace(pipe, wave_speed=WAVE_SPEED) for pipe in network.pipes))


def tnet3():
    import rthym_moc

    network = with_wave_speed(read_inp(TNET3))
    steady, stop = solve(network), {"PUMP-172": Schedule(((0, 1), (1, 0)))}
    with warnings.catch_warnings(action="ignore"):
        rival = rthym_moc.load_inp_si(
            str(TNET3), use_wntr=False, initial_flows_m3s=dict(steady.flows), initial_heads_m=dict(steady.heads)
        )
    rival.set_pump_schedule("_PUMP_PUMP-172", [(0, 100), (1, 0)])
    return Transient(network, 20, 0.005, pump_speeds=stop, watched_nodes=tuple(network.nodes)), rival


def seconds(work):
    started = time.process_time()
    work()
    return time.process_time() - started


def race(name, case, rival, target):
    grid = simulate(case).grid
    runs = (
        lambda: rival.run(case.duration, case.time_step, k_bru=0),
        lambda: simulate(replace(case, cavities=False)),
        lambda: simulate(case),
    )
    theirs, full, cavities = map(min, zip(*([seconds(run) for run in runs] for _ in range(9)), strict=True))
    work = grid.points * grid.steps / 1e6
    print(f"{name}: {grid.points} points, {grid.steps} steps; million point-steps a second")
    print(f"  rthym-moc              {work / theirs:6.0f}")
    print(f"  calcbook               {work / full:6.0f}   {theirs / full:.2f} times (target 2)")
    print(f"  calcbook with cavities {work / cavities:6.0f}   {theirs / cavities:.2f} times (target {target})")


def short_pipe():
    """What the finer step of one short pipe saves, against that step in the whole main."""
    main = Pipe("P", "R", "J", 6000, 0.2, friction_factor=0.015, wave_speed=320)
    tail = Pipe("T", "J", "N", 5, 0.2, friction_factor=0.015, wave_speed=1200)
    reservoirs, valve = (Reservoir("R", 260), Reservoir("O", 0)), Valve("V", "N", "O", "throttle", 0.2, 4000)
    network = Network((Junction("J"), Junction("N")), reservoirs, pipes=(main, tail), valves=(valve,))
    case = Transient(network, 30, valves={"V": Schedule(((0, 1), (0, 0)))})
    grid = simulate(case).grid
    print("A valve shut at once at the end of 5 m of steel on 6 km of PE, for 30 s")
    for name, step in (("two steps", None), ("the fine step", grid.fine_step), ("the main step", grid.time_step)):
        results = [simulate(replace(case, time_step=step)) for _ in range(3)]
        print(f"  {name}: {results[0].nodes['N'].highest:.1f} m in {min(each.seconds for each in results):.3f} s")


def stillness():
    for path in sorted(DATA.glob("epanet/*.inp")):
        network = with_wave_speed(read_inp(path))
        results = [simulate(Transient(network, 20, friction=model)) for model in ("steady", "quasi-steady", "unsteady")]
        drift = max((each.highest - each.lowest).max() for result in results for each in result.envelopes.values())
        print(f"{path.stem}, no event for 20 s: heads move by {1000 * drift:.1e} mm (target 1)")


def child(duration, **environment):
    """Processor seconds, the greatest memory in MB, and whether it compiled, for a run in a process of its own."""
    command = [sys.executable, __file__, str(duration)]
    output = subprocess.run(command, env=os.environ | environment, check=True, capture_output=True, text=True).stdout
    *said, figures = output.splitlines()
    return *map(float, figures.split()), bool(said)


def first_runs():
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder) / "site" / "calcbook"
        shutil.copytree(Path(calcbook.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
        kernel = package / "solvers" / "transient" / "kernel"
        (kernel / "__pycache__").touch()  # permissions alone would not stop an administrator
        kernel.chmod(stat.S_IRUSR | stat.S_IXUSR)
        places = {"PYTHONPATH": str(package.parent), "XDG_CACHE_HOME": str(Path(folder) / "cache")}
        for name, target in (("first run", "20 s"), ("second run", "no compilation")):
            taken, _, compiled = child(1, **places)
            print(f"Read-only install, {name}: {taken:.1f} s, {'compiled' if compiled else 'cached'} (target {target})")
        kernel.chmod(stat.S_IRWXU)


def main():
    first_runs()  # the processes come first, since each inherits this one's greatest memory
    child(1)
    for steps in (10_000, 1_000_000):
        taken, memory, _ = child(steps / 1000)
        print(f"{steps} steps on 1000 reaches: {taken:.1f} s, {memory:.0f} MB (target 500)")
    race("One pipe", line(20), rival_line(), 2.2)
    race("One pipe, shut in 0.1 s so that the column separates", line(20, 0.1), rival_line(0.1), 2.2)
    short_pipe()
    if TNET3.exists():
        race("TNET3", *tnet3(), 3.5)
        stillness()


if __name__ == "__main__" and len(sys.argv) > 1:
    taken = seconds(lambda: simulate(line(float(sys.argv[1])), compiling=lambda: print("compiling")))
    print(taken, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
elif __name__ == "__main__":
    main()
