"""What is left to do, batched into jobs. The Snakefile asks a `Plan` for all that it needs."""

import hashlib
import heapq
import json
import math
import sys
from collections.abc import Mapping
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import Any

from spacefill._utils.atomic import replacing
from spacefill._utils.progress import console
from spacefill.pipeline import results
from spacefill.pipeline.config import Config, parse_config
from spacefill.pipeline.layout import STEPS, Layout
from spacefill.pipeline.resuming import forget_stale_steps
from spacefill.pipeline.tasks import Task, expand
from spacefill.pipeline.watching import watching

_BASE_MEGABYTES, _BASE_MINUTES = 1000, 5  # for the libraries, and a first compilation
_SLOW_CORE = 3  # times the estimate
_FAILURES_SHOWN = 20


def batches(tasks: list[Task], seconds: float) -> list[list[Task]]:
    """Group tasks into jobs of about `seconds` each. Longest first, each joins the lightest job."""
    if not tasks:
        return []
    costs = sorted(((task.seconds, index) for index, task in enumerate(tasks)), reverse=True)
    count = math.ceil(sum(min(cost, seconds) for cost, _ in costs) / seconds - 1e-9)
    jobs: list[list[Task]] = [[] for _ in range(max(count, 1))]
    loads = [(0.0, job) for job in range(len(jobs))]
    for cost, index in costs:
        load, job = loads[0]
        jobs[job].append(tasks[index])
        heapq.heapreplace(loads, (load + cost, job))
    return jobs


def read_tasks(layout: Layout, job: str) -> tuple[list[Task], str | None]:
    """A job's tasks, and the catalog that their starts are in."""
    record = json.loads(layout.task_file(job).read_text())
    return [Task(*fields) for fields in record["tasks"]], record["catalog"]


class Plan:
    """The tasks of a config that have no result yet.

    A job on a cluster reads the Snakefile again, while other jobs are adding results. It is not
    `in_charge`: it plans nothing, and finds its tasks in the file that `begin` wrote.
    """

    def __init__(self, config: Config | Mapping[str, Any], *, in_charge: bool = True) -> None:
        self.config = config if isinstance(config, Config) else parse_config(config)
        self.layout = Layout(self.config.out)
        self.in_charge = in_charge
        self._display = ExitStack()
        self.new_jobs: dict[str, list[Task]] = {}
        if in_charge:
            self.tasks, self.left_out = expand(self.config)
            finished = results.finished_tasks(self.layout.result_files())
            self.pending = [task for task in self.tasks if task.key not in finished]
            earlier = repr(self._earlier_jobs)  # so that no new job takes an old one's name
            for tasks in batches(self.pending, self.config.job_seconds):
                name = hashlib.sha256((earlier + repr(tasks)).encode()).hexdigest()[:12]
                self.new_jobs[f"job-{name}"] = tasks
            forget_stale_steps(self.layout)

    @cached_property
    def _earlier_jobs(self) -> list[str]:
        return [path.stem for path in self.layout.result_files()]

    @property
    def job_marks(self) -> list[str]:
        """The marks that the load waits for. Earlier jobs stay in, so a second run does nothing."""
        jobs = [*self._earlier_jobs, *self.new_jobs] if self.in_charge else []
        return [str(self.layout.done(job)) for job in sorted(jobs)]

    @property
    def targets(self) -> list[str]:
        steps = ["export", "publish"] if self.config.publish else ["export"]
        return [str(self.layout.done(step)) for step in steps]

    def _tasks_of(self, job: str | None) -> list[Task]:
        if job is None:
            return self.tasks if self.in_charge else []
        return self.new_jobs.get(job, []) if self.in_charge else read_tasks(self.layout, job)[0]

    def megabytes(self, job: str | None, attempt: int) -> int:
        """The memory for a job, or with None for a step on all results. A retry gets more."""
        tasks = self._tasks_of(job)
        held = 0 if job else sum(0.02 + task.n * task.p * 3e-5 for task in tasks)
        return attempt * round(
            _BASE_MEGABYTES + held + 2 * max((task.megabytes for task in tasks), default=0)
        )

    def minutes(self, job: str | None, attempt: int) -> int:
        """The time for a job, or with None for a step on all results. A retry gets more."""
        tasks = self._tasks_of(job)
        seconds = sum(task.seconds if job else task._replace(effort=0).seconds for task in tasks)
        return attempt * (_BASE_MINUTES + math.ceil(_SLOW_CORE * seconds / 60))

    def describe(self, *, with_tasks: bool = False) -> str:
        hours = sum(task.seconds for task in self.pending) / 3600
        lines = [str(task) for task in self.pending] if with_tasks else []
        lines.append(
            f"{len(self.tasks):,} tasks: {len(self.tasks) - len(self.pending):,} done before, "
            f"{len(self.pending):,} to run in {len(self.new_jobs):,} jobs, "
            f"about {hours:.3f} CPU hours."
        )
        lines += [f"Left out {count:,} sizes {reason}." for reason, count in self.left_out.items()]
        return "\n".join(lines)

    def announce(self, *, with_tasks: bool) -> None:
        print(self.describe(with_tasks=with_tasks), file=console())
        if not self.pending and all(Path(target).exists() for target in self.targets):
            print("Nothing to be done.", file=console())

    def begin(self) -> None:
        """Write down each job's tasks. What a killed job left undone has gone to the new jobs."""
        layout = self.layout
        for folder in (layout.results, layout.state, layout.logs):
            folder.mkdir(parents=True, exist_ok=True)
        for path in layout.result_files():
            results.drop_cut_off_line(path)
        killed: dict[str, list[Task]] = {
            job: [] for job in self._earlier_jobs if not layout.done(job).exists()
        }
        catalog = self.config.catalog and str(self.config.catalog.absolute())
        reference = (catalog or "") if self.config.is_a_campaign else None
        layout.reference.write_text(json.dumps(reference))
        for job, tasks in (killed | self.new_jobs).items():
            with replacing(layout.task_file(job)) as scratch:
                scratch.write_text(json.dumps({"catalog": catalog, "tasks": tasks}))
        files = list(map(layout.result_file, self.new_jobs))
        self._display.enter_context(watching(files, len(self.pending)))

    def finish(self) -> None:
        """Print the summary. If a task failed, name it with its log, and exit with an error."""
        self._display.close()
        finished = results.finished_tasks(self.layout.result_files())
        failed = [
            f"Failed: {task}. See {self.layout.log(job).absolute()}"
            for job, tasks in self.new_jobs.items()
            for task in tasks
            if task.key not in finished
        ]
        count = f"Tasks: {len(self.pending) - len(failed):,} done, {len(failed):,} failed."
        has_loaded = self.layout.log("load").exists()  # an earlier run's log was set aside
        answers = self.layout.summary.read_text() if has_loaded else ""
        print(answers + count, *failed[:_FAILURES_SHOWN], sep="\n", file=console())
        if failed:
            sys.exit(1)

    def explain_failure(self) -> None:
        """Print the last words of each step that began and did not finish."""
        self._display.close()
        for step in (*self.new_jobs, *STEPS):
            log = self.layout.log(step)
            if log.exists() and not self.layout.done(step).exists():
                lines = log.read_text(errors="replace").splitlines()
                if lines:
                    print(f"{lines[-1]}\nSee {log.absolute()}", file=console())
