# Snakemake deletes a rule's outputs before it runs and after it fails. So these rules declare
# only marks, and the catalog, with all earlier results, is never at stake.

WHOLE_RUN = {
    "mem_mb": lambda wildcards, attempt: plan.megabytes(None, attempt),
    "runtime": lambda wildcards, attempt: plan.minutes(None, attempt),
}


rule load_catalog:
    """The one step that writes SQLite."""
    input:
        plan.job_marks,
    output:
        touch(layout.done("load")),
    threads: 4
    resources:
        # The estimate has room to score two designs at once, and here there are four.
        mem_mb=lambda wildcards, attempt: 2 * plan.megabytes(None, attempt),
        runtime=WHOLE_RUN["runtime"],
    params:
        log=str(layout.log("load")),
    shell:
        "{STEP} load {layout.out:q} {threads} >> {params.log:q} 2>&1"


rule export_parquet:
    input:
        layout.done("load"),
    output:
        touch(layout.done("export")),
    resources:
        **WHOLE_RUN,
    params:
        log=str(layout.log("export")),
    shell:
        "{STEP} export {layout.out:q} >> {params.log:q} 2>&1"


rule publish_site:
    input:
        layout.done("load"),
    output:
        touch(layout.done("publish")),
    resources:
        **WHOLE_RUN,
    params:
        log=str(layout.log("publish")),
    shell:
        "{PYTHON} -m spacefill publish --catalog {layout.catalog:q} --out {layout.site:q} >> {params.log:q} 2>&1"
