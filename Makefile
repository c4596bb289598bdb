RUN := .venv/bin/python -m
# A path given on the command line reaches the shell as it was typed.
override SPEC := $(value SPEC)
override OUT := $(value OUT)
export SPEC OUT

.PHONY: help env figures test lab app site sweep verify test-browser bench lint refresh pins

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-13s %s\n", $$1, $$2 }' Makefile

env: ## set up .venv from the pinned versions; the targets below do this themselves
	@sh tools/environment.sh

figures: env ## write the paper's Figs. 8 to 13 and claims.csv to figures/
	@$(RUN) nearfield figures --out "$${OUT:-figures}"

test: env ## run pytest, the doctests and nbval
	$(RUN) pytest --nbval --nbval-current-env --numprocesses auto --maxprocesses 4 --dist loadscope

lab: env ## open the notebooks in JupyterLab
	PATH="$$PWD/.venv/bin:$$PATH" $(RUN) jupyterlab --allow-root notebooks

app: env ## serve the explorers as one page, to this computer only
	$(RUN) nearfield app

site: env ## write the notebooks as static web pages to site/
	@$(RUN) nearfield site --out "$${OUT:-site}"

sweep: env ## run a notebook over a grid: make sweep SPEC=data/sweeps/power.yml [OUT=folder]
	@$(RUN) nearfield sweep "$${SPEC:?name a spec, as in make sweep SPEC=data/sweeps/power.yml}" \
		--out "$${OUT:-sweeps/$$(basename "$${SPEC%.*}")}"

verify: ## run NEC-2 and ngspice afresh and compare (needs ngspice)
	@sh tools/environment.sh verify
	$(RUN) pytest -m solvers tests

test-browser: env ## move the sliders in a real browser (needs Chromium)
	$(RUN) pytest -m browser tests

bench: env ## measure the speed and memory ratios (the sliders' need Chromium)
	@$(RUN) bench

lint: env ## run ruff and mypy
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy

refresh: env ## rerun the notebooks, and update the committed outputs, figure data and tables
	$(RUN) tools.refresh

pins: ## update requirements.txt from pyproject.toml (needs uv)
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		--extra notebooks --extra dev pyproject.toml --output-file requirements.txt
