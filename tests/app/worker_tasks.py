"""Tasks that a worker process can import."""

import os
import subprocess
import sys
import time

from calcbook import files


def write_slowly_then_solve(path, tell):
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    with files.writing(), path.open("w") as file:
        file.write("begun, ")
        file.flush()
        tell((os.getpid(), child.pid))
        time.sleep(0.3)
        file.write("ended")
    time.sleep(600)


def crash(tell):
    os._exit(9)
