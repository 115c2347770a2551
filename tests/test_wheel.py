import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.shared_data import ROOT


@pytest.mark.thorough
def test_wheel_holds_every_file_and_runs_away_from_the_checkout(tmp_path):
    source, installed = tmp_path / "source", tmp_path / "installed"
    shutil.copytree(ROOT / "calcbook", source / "calcbook", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "setup.py", "README.md"):
        shutil.copy(ROOT / name, source)
    files = {path.relative_to(source).as_posix() for path in (source / "calcbook").rglob("*") if path.is_file()}
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", source], check=True, capture_output=True
    )
    with zipfile.ZipFile(next((source / "dist").glob("*.whl"))) as wheel:
        assert sorted(files - set(wheel.namelist())) == []
        wheel.extractall(installed)

    code = "import calcbook as c; c.new('x.xlsx', example='first'); assert c.run('x.xlsx').passed; print(c.__file__)"
    environment = os.environ | {"PYTHONPATH": str(installed)}
    ran = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert ran.stdout.startswith(str(installed)), ran.stderr
    assert (tmp_path / "reports" / "x.pdf").read_bytes().startswith(b"%PDF")
