"""The steps in docs/development.md, done to a copy of the package, give a working goal."""

import json
import os
import re
import shutil
import subprocess
import sys

from support import ROOT

STEP = re.compile(r"```py\n# Add to (\S+)\n(.*?)```", re.DOTALL)
TRIAL = """
import json
from routes import ROUTES, refusal_on
from spacefill import generate, lookup
from spacefill.methods.registry import METHODS

refusals = {route: refusal_on(route, METHODS["repulsion"]) for route in ROUTES}
designs = generate(60, 2, "repulsion", effort=0.3), lookup(60, 2, "uniform")
print(json.dumps([refusals, [design.scores["phi_p_l2"] for design in designs]]))
"""


def test_the_documented_goal_works_on_every_route_that_it_claims(tmp_path):
    shutil.copytree(ROOT / "spacefill", tmp_path / "spacefill")
    (tmp_path / "catalog").symlink_to(ROOT / "catalog")
    steps = STEP.findall((ROOT / "docs" / "development.md").read_text())
    assert len(steps) == 4
    for path, code in steps:
        with open(tmp_path / path, "a") as module:
            module.write(f"\n\n{code}")

    paths = os.pathsep.join([str(tmp_path), str(ROOT / "tests")])
    env = os.environ | {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    done = subprocess.run(
        [sys.executable, "-c", TRIAL], cwd=tmp_path, env=env, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    refusals, (ours, by_another_goal) = json.loads(done.stdout)
    advice = "Use one of: maximin, maxpro, uniform."
    assert {route: refusal for route, refusal in refusals.items() if refusal} == {
        "under rules": f"repulsion cannot keep to constraints. {advice}",
        "both": f"repulsion cannot keep to constraints. {advice}",
        "select": f"repulsion cannot select rows. {advice}",
    }
    assert ours < 0.95 * by_another_goal
