PYTHON ?= python3
CORES ?= all
WORKERS ?= 2
DIRECTORY ?= .
NEWEST_TESTS ?= tests
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1
PYTEST := $(BIN)/pytest --numprocesses $(WORKERS) --dist loadgroup

# Each of some hundred jobs would otherwise compile the package anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: reproduce resume test test-workflow test-cluster test-lowest test-newest docs lint bench sweep rulegraph smoke expected

reproduce: .venv/runtime
	@$(BIN)/vortex-spectra reproduce --cores $(CORES) --directory "$(DIRECTORY)"

# The exact benchmarks, through all three solvers.
smoke: .venv/runtime
	$(BIN)/snakemake --cores $(CORES) smoke

# Keep the paper's results in the repository, for readers and for `snakemake compare`.
expected: .venv/runtime
	$(BIN)/snakemake --cores $(CORES) paper
	$(BIN)/python -c 'import shutil; from vortex_spectra.paper.catalogue import PRODUCTS; [shutil.copy(f"results/{x.path}.csv", f"resources/expected/{x.expected}") for x in PRODUCTS]'
	cp results/figures/confinement.png docs/images/

# After a kill, once no job of the old run is left.
resume: .venv/runtime
	@$(BIN)/vortex-spectra reproduce --cores $(CORES) --directory "$(DIRECTORY)" --resume

test: .venv/development
	$(ONE_THREAD) $(PYTEST)

test-workflow: .venv/development .venv/docs
	$(ONE_THREAD) $(PYTEST) -m workflow

# Needs root and SLURM. The new namespaces keep the daemons off the network and off this machine's files.
test-cluster: .venv/development
	unshare --net --mount $(BIN)/pytest -m cluster

# The README's examples and one study, on the lowest versions that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv .venv-lowest
	.venv-lowest/bin/python -m pip install --quiet --disable-pip-version-check --no-compile \
	    $$($(PYTHON) envs/lowest.py) pytest hypothesis --editable .
	$(ONE_THREAD) .venv-lowest/bin/pytest --disable-warnings tests/manual/test_pages.py -k "tutorial or README"
	$(ONE_THREAD) .venv-lowest/bin/pytest --disable-warnings tests/backgrounds/test_metric_tables.py -k "tiny"
	.venv-lowest/bin/pytest --disable-warnings -m any_snakemake tests/pipeline/test_small_study.py

# The library's tests and one study with no pins, on the newest Python here. It must be 3.13 or later.
test-newest:
	python="$$(envs/newest.sh)" && "$$python" -m venv --clear .venv-newest
	.venv-newest/bin/python -m pip install --quiet --disable-pip-version-check --no-compile \
	    pytest pytest-xdist hypothesis pint --editable .
	$(ONE_THREAD) .venv-newest/bin/pytest --numprocesses $(WORKERS) --dist loadgroup -m "library or any_snakemake" \
	    $(NEWEST_TESTS)

# Any warning fails it. Open docs/_build/index.html.
docs: .venv/docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs . docs/_build

lint: .venv/development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	! grep --recursive --line-number --include="*.py" __import__ src scripts
	$(BIN)/mypy
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/snakemake --lint

bench: .venv/peers
	broken=0; \
	$(ONE_THREAD) $(BIN)/python benchmarks/solvers.py || broken=1; \
	$(ONE_THREAD) $(BIN)/python benchmarks/many_levels.py || broken=1; \
	$(ONE_THREAD) $(BIN)/python benchmarks/growth.py || broken=1; \
	$(ONE_THREAD) $(BIN)/python benchmarks/typed_equations.py || broken=1; \
	$(BIN)/python benchmarks/scaling.py || broken=1; \
	exit $$broken

sweep: .venv/runtime
	failed=0; \
	for sweep in validation/*_sweep.py; do $(ONE_THREAD) $(BIN)/python $$sweep || failed=1; done; \
	exit $$failed

# Needs Graphviz.
rulegraph: .venv/runtime
	$(BIN)/snakemake --rulegraph --forceall main_text | dot -Tpng -Grankdir=LR -Gdpi=90 \
	    -o docs/images/rulegraph.png

.venv/runtime: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info[:2] <= (3, 14) else "The pinned packages need Python 3.11 to 3.14: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(PIP) -r envs/requirements.txt
	$(PIP) --no-deps --editable .
	touch $@

.venv/development: .venv/runtime envs/requirements-dev.txt
	$(PIP) -r envs/requirements.txt -r envs/requirements-dev.txt
	touch $@

.venv/peers: .venv/runtime envs/requirements-bench.txt
	$(PIP) -r envs/requirements.txt -r envs/requirements-bench.txt
	touch $@

.venv/docs: .venv/runtime envs/requirements-docs.txt
	$(PIP) -r envs/requirements.txt -r envs/requirements-docs.txt
	touch $@
