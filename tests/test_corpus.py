"""Real grammars against facts that other tools computed."""

import json
from pathlib import Path

from grammardb import read


def entries(corpus, *folders):
    for folder in folders:
        for path in sorted((corpus / folder).rglob("*.facts.json")):
            yield Path(str(path).removesuffix(".facts.json")), json.loads(path.read_text("utf-8"))


def rules_used(dmg):
    used = {name: set() for name in dmg.rules}
    for node in dmg.nodes:
        for edge in node.edges:
            if dmg.nodes[edge.target].is_rule:
                used[node.rule].add(dmg.nodes[edge.target].name)
    return used


def test_rules_use_the_rules_that_their_own_tool_says(corpus):
    checked = 0
    for path, facts in entries(corpus, "antlr"):
        assert rules_used(read(path)) == {n: set(r["rules"]) for n, r in facts["rules"].items()}
        checked += 1
    assert checked


def test_while_is_found_however_it_is_spelled(repo, corpus):
    folders = ("apex", "esolang/cool", "kuka", "v", "java/java")
    repo.import_paths(*(corpus / "antlr" / folder for folder in folders))
    uses = repo.uses("while")
    assert {use.grammar for use in uses} == {"apex", "COOL", "krl", "Java"}
    assert {use.rule for use in uses if use.grammar == "Java"} == {"statement"}
