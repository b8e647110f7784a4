rule run_tasks:
    """Construct or search, verify and score. Results go to the job's own file, task by task."""
    output:
        touch(layout.done("{job}")),
    wildcard_constraints:
        job=JOB_NAME,
    resources:
        mem_mb=lambda wildcards, attempt: plan.megabytes(wildcards.job, attempt),
        runtime=lambda wildcards, attempt: plan.minutes(wildcards.job, attempt),
    params:
        log=str(layout.log("{job}")),
    shell:
        "{STEP} run {layout.out:q} {wildcards.job} >> {params.log:q} 2>&1"
