"""The example ksamil without its PDF, by this code and by an earlier release in turns. The target is 1.5 times at most.

git worktree add ../release baccd94
python benchmarks/against_release.py ../release
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RUNS = 5


def timed(code, folder, *arguments):
    """Elapsed and CPU seconds."""
    environment = os.environ | {"PYTHONPATH": str(code), "CALCBOOK_CONFIG_DIR": str(folder)}
    start, before = time.perf_counter(), os.times()
    done = subprocess.run(
        [sys.executable, "-m", "calcbook", *arguments], cwd=folder, env=environment, capture_output=True, check=False
    )
    if done.returncode > 1:
        raise SystemExit(done.stderr.decode())
    after = os.times()
    return time.perf_counter() - start, sum(after[2:4]) - sum(before[2:4])


def main():
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    versions = {"this code": Path(__file__).resolve().parent.parent, "the release": Path(sys.argv[1]).resolve()}
    times = {name: [] for name in versions}
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        folders = dict(zip(versions, (first, second), strict=True))
        for name, code in versions.items():
            timed(code, folders[name], "new", "--example", "ksamil", "-o", "ksamil.xlsx")
        for _ in range(RUNS):
            for name, code in versions.items():
                times[name].append(timed(code, folders[name], "run", "ksamil.xlsx", "--no-pdf"))
    best = {name: [min(column) for column in zip(*found, strict=True)] for name, found in times.items()}
    for name, (elapsed, processor) in best.items():
        print(f"{name:12}{elapsed:6.2f} s elapsed{processor:7.2f} s CPU")
    ours, theirs = best.values()
    print(f"{'ratio':12}{ours[0] / theirs[0]:6.2f}{ours[1] / theirs[1]:17.2f}")


if __name__ == "__main__":
    main()
