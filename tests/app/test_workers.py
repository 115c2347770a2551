import asyncio
import subprocess
import sys
from functools import partial

import pytest

from calcbook.app.activity import Activity
from calcbook.app.workers import Workers
from tests.app import worker_tasks


def is_running(process):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(process)], capture_output=True, text=True).stdout.strip()
    return bool(state) and not state.startswith("Z")


@pytest.mark.skipif(sys.platform == "win32", reason="It asks ps")
def test_stop_waits_for_a_write_and_kills_the_solver_with_its_children_and_a_crash_is_a_failure(tmp_path, monkeypatch):
    monkeypatch.setattr("calcbook.app.workers._START", "spawn")  # As on Windows. The page's tests use the other way.

    async def scenario():
        workers, heard = Workers(), asyncio.Queue()
        task = partial(worker_tasks.write_slowly_then_solve, tmp_path / "file")
        activity = Activity(lambda _: workers.do(task, heard.put_nowait))
        processes = await heard.get()
        assert all(map(is_running, processes))
        activity.stop()
        await activity.ended()
        assert (activity.state, (tmp_path / "file").read_text()) == ("stopped", "begun, ended")
        while any(map(is_running, processes)):
            await asyncio.sleep(0.05)
        assert (await workers.do(worker_tasks.crash, print)).sort == "fault"

    asyncio.run(asyncio.wait_for(scenario(), 120))
