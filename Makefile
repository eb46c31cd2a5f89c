PYTHON ?= python3
BIN := .venv/bin
DEMO := $(BIN)/grammardb --repo .demo

.PHONY: demo test test-quick test-long lint bench

demo: .venv/.installed
	rm -rf .demo
	$(DEMO) import examples/imp/v1
	$(DEMO) import examples/imp/v2 --name Imp
	$(DEMO) import examples
	$(DEMO) uses while
	$(DEMO) diff Imp@1 Imp@2
	$(DEMO) show nested --dnd
	$(DEMO) cycles nested
	$(DEMO) cypher "MATCH (k:Keyword)<-[:SPELLS]-(s) WITH k.text AS word, count(DISTINCT s.grammar) AS grammars WHERE grammars > 1 AND word =~ '[a-z]+' RETURN word, grammars ORDER BY word"

# The tests start the command line hundreds of times, and it should not be compiled each time.
test: lint
	$(BIN)/python -m compileall -q repo cli migrations
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

test-quick: .venv/.dev
	$(BIN)/python -m compileall -q repo cli migrations
	$(BIN)/pytest --numprocesses 2 -m "not (server or browser or corpus or slow)"

# Also the slow trials, 50 kills, 5,000 mutants and 3,000 rules for each reader, and the tests that
# use Neo4j on its oldest supported release and under Cypher 25.
test-long: export GRAMMARDB_TEST_LONG = 1
test-long: export GRAMMARDB_TEST_HISTORIES = 20
test-long: export GRAMMARDB_TEST_KILLS = 50
test-long: export GRAMMARDB_TEST_MUTANTS = 5000
test-long: export GRAMMARDB_TEST_RULES = 300
test-long: test
	GRAMMARDB_TEST_KILLS=3 GRAMMARDB_TEST_NEO4J_VARIANT=5.26 $(BIN)/pytest -m neo4j_server
	GRAMMARDB_TEST_KILLS=3 GRAMMARDB_TEST_NEO4J_VARIANT=cypher-25 $(BIN)/pytest -m neo4j_server

lint: .venv/.dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/.dev
	$(BIN)/pip install --quiet --editable '.[bench]'
	$(BIN)/python -m compileall -q repo cli migrations
	$(BIN)/python -m benchmarks "$(GRAMMARDB_CORPUS)" $(ONLY) --baseline "$(BASELINE)" --history "$(HISTORY)"

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ .venv/.installed
