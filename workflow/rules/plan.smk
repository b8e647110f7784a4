import shlex
import sys

from spacefill.pipeline import orphans, resuming
from spacefill.pipeline.config import parse_config
from spacefill.pipeline.layout import JOB_NAME, Layout
from spacefill.pipeline.plan import Plan

if not workflow.overwrite_configfiles:

    configfile: "config.yaml"


in_charge = not workflow.remote_exec
dry_run = workflow.output_settings.dryrun
try:
    settings = parse_config(config)
    if in_charge and not dry_run:
        resuming.resume(Layout(settings.out))
    plan = Plan(settings, in_charge=in_charge)
except (ValueError, OSError) as error:
    sys.exit(f"Error: {error}")
layout = plan.layout

# A job has one core, so its libraries get one thread.
PYTHON = f"OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 {shlex.quote(sys.executable)}"
STEP = f"{PYTHON} -m spacefill.pipeline.steps"
# Snakemake deletes a rule's `log` before each attempt. So the rules name theirs in `params`.

if in_charge:
    plan.announce(with_tasks=dry_run)


onstart:
    if workflow.executor_plugin.name == "slurm":
        orphans.note_submission(layout, workflow.workdir_init)
    resuming.set_logs_aside(layout)
    plan.begin()


onsuccess:
    layout.submitted.unlink(missing_ok=True)
    plan.finish()


onerror:
    plan.explain_failure()
