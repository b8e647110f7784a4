PYTHON ?= python3
CORES ?= 2
BIN := .venv/bin
READY := .venv/.ready
BENCHMARKS := search waiting large regions mixed peers catalog depth surrogates ruled_surrogates

.PHONY: catalog test lint papers volume benchmark test-cluster

# Run the default grid into results/, and look a design up in what it built.
catalog: $(READY)
	$(BIN)/spacefill build --config config.yaml --out results --cores $(CORES)
	$(BIN)/spacefill get 10 3 --catalog results/catalog.sqlite --matrix

test: $(READY)
	$(BIN)/pytest --numprocesses $(CORES) --dist worksteal

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/lint-imports

# Recompute the papers' tables and figures: results/papers/site/papers.html shows both.
papers: $(READY)
	$(BIN)/spacefill build --config workflow/grids/papers.yaml --out results/papers --cores $(CORES)
	$(BIN)/spacefill table --papers --catalog results/papers/catalog.sqlite
	$(BIN)/python -m benchmarks.budgets

# Store a finished campaign's winners as the shipped catalog's next volume.
volume: $(READY)
	$(BIN)/python -m spacefill.pipeline.volumes $(FROM)

benchmark: $(READY)
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[peers]'
	missed=; for name in $(BENCHMARKS); do \
	  $(BIN)/python -m benchmarks.$$name || missed="$$missed $$name"; \
	done; test -z "$$missed" || { echo "Targets were missed in:$$missed"; exit 1; }

test-cluster: $(READY)
	tests/with_slurm.sh $(BIN)/pytest tests/pipeline/test_cluster.py -k slurm

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[build,dev]'
	touch $@
