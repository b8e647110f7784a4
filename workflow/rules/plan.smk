import shlex
import sys

from spacefill.pipeline.plan import Plan

if not workflow.overwrite_configfiles:

    configfile: "config.yaml"


try:
    plan = Plan(config, in_charge=not workflow.remote_exec)
except ValueError as error:
    sys.exit(f"Error: {error}")
layout = plan.layout

# A job has one core, so its libraries get one thread.
PYTHON = f"OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 {shlex.quote(sys.executable)}"
STEP = f"{PYTHON} -m spacefill.pipeline.steps"

if plan.in_charge:
    plan.announce(with_tasks=workflow.dryrun)


onstart:
    plan.begin()


onsuccess:
    plan.finish()


onerror:
    plan.explain_failure()
