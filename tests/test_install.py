"""The package as users install it, run outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from spatialteach.applications import NAMES

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parent.parent


def call(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(source, folder):
    """The package alone, with the core libraries lent from this environment: no download."""
    venv.create(folder / "env")
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    where = "import sysconfig; print(sysconfig.get_path('purelib'))"
    theirs, ours = (
        Path(call(p, "-c", where, cwd=folder).strip()) for p in (scripts / "python", sys.executable)
    )
    (theirs / "lent.pth").write_text(str(ours), encoding="utf-8")
    # What only an extra installs must not be needed.
    absent = [
        "IPython",
        "ipywidgets",
        "nbformat",
        "openpyxl",
        "pyarrow",
        "statsmodels",
        "linearmodels",
    ]
    (theirs / "absent.pth").write_text(
        f"import sys; sys.modules.update(dict.fromkeys({absent}))", encoding="utf-8"
    )
    options = ["--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed"]
    call(scripts / "python", "-m", "pip", "install", *options, source, cwd=folder)
    found = call(
        scripts / "python", "-c", "import spatialteach; print(spatialteach.__file__)", cwd=folder
    )
    assert Path(found.strip()).is_relative_to(theirs)
    return scripts / "spatialteach"


def run(command, name, folder):
    call(command, "run", name, "--out", name, cwd=folder)
    assert {path.name for path in (folder / name).iterdir()} >= {
        "paths.csv",
        "welfare.csv",
        "report.html",
    }
    summary = json.loads((folder / name / "summary.json").read_text(encoding="utf-8"))
    assert summary["data"] == "bundled"
    return summary


@pytest.fixture(scope="module")
def from_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    call(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    return install(next(folder.glob("*.whl")), folder)


@pytest.mark.parametrize("name", NAMES)
def test_a_wheel_runs_every_application(name, from_wheel, tmp_path):
    found = pd.DataFrame(run(from_wheel, name, tmp_path)["results"]).T
    listed = pd.read_csv(ROOT / "book/reference/results.csv", index_col=[0, 1]).loc[name]
    stale = f"the manual's results are stale: python -m tools.results_page {name}"
    assert list(found.index) == list(listed.index), stale
    published = listed["published"].notna()
    censuses = listed.index.str.startswith("northeast_share_")  # only the download has them
    listed = listed.assign(published=listed["published"].mask(censuses))
    for ours, theirs in (("value", "bundled"), ("published", "published")):
        values = found[ours][published].astype(float)
        np.testing.assert_allclose(values, listed[theirs][published], rtol=5e-3, err_msg=stale)


def test_an_install_from_git_runs_the_china_shock(tmp_path):
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("this is not a git checkout")
    summary = run(install(f"git+{ROOT.as_uri()}", tmp_path), "cdp", tmp_path)
    assert [summary[x] for x in ("regions", "sectors", "labor_markets", "periods")] == [
        87,
        22,
        1150,
        200,
    ]
    assert summary["results"]["manufacturing_jobs"]["value"] < 0
