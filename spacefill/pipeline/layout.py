"""The files in the folder of a build."""

import re
from pathlib import Path

JOB_NAME = "job-[0-9a-f]+"
STEPS = ("load", "export", "publish")  # what follows the jobs


def is_of_a_job(path: Path) -> bool:
    return bool(re.fullmatch(JOB_NAME, path.stem)) and path.is_file()


class Layout:
    """The paths in the folder of a build."""

    def __init__(self, out: Path) -> None:
        self.out = out
        self.catalog = out / "catalog.sqlite"
        self.parquet = out / "parquet"
        self.site = out / "site"
        self.summary = out / "summary.txt"
        self.results = out / "results"  # JOB.jsonl: finished tasks, which are kept for good
        self.logs = out / "logs"
        self.state = out / "state"  # JOB.json: a job's tasks; STEP.done: what Snakemake tracks

    @property
    def reference(self) -> Path:
        """A JSON file with the path of the catalog to improve: "" if it is shipped, or null."""
        return self.state / "reference.json"

    @property
    def submitted(self) -> Path:
        """A file that names the folder that jobs were submitted from, while SLURM may hold any."""
        return self.state / "submitted-from.txt"

    def result_files(self) -> list[Path]:
        return sorted(filter(is_of_a_job, self.results.glob("*.jsonl")))

    def stray_files(self) -> list[Path]:
        """What lies among the result files and is named like one, but belongs to no job."""
        return sorted(path for path in self.results.glob("*.jsonl") if not is_of_a_job(path))

    def done_jobs(self) -> list[str]:
        return sorted(path.stem for path in self.state.glob("*.done") if is_of_a_job(path))

    def result_file(self, job: str) -> Path:
        return self.results / f"{job}.jsonl"

    def damaged_lines(self, job: str) -> Path:
        return self.results / f"{job}.damaged"

    def lock(self, step: str) -> Path:
        return self.state / f"{step}.lock"

    def task_file(self, job: str) -> Path:
        return self.state / f"{job}.json"

    def log(self, step: str) -> Path:
        return self.logs / f"{step}.log"

    def done(self, step: str) -> Path:
        return self.state / f"{step}.done"
