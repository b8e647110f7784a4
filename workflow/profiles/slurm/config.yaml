# Use it with `spacefill build --slurm`, or with `snakemake --profile workflow/profiles/slurm`.
# Add your site's settings after it, such as: --default-resources slurm_partition=short
executor: slurm
jobs: 200
# The rules estimate memory and run time from each job's tasks, and multiply both by the attempt.
retries: 2
keep-going: true
rerun-incomplete: true
# A new version's rules redo no finished job.
rerun-triggers: [mtime, input]
latency-wait: 60
