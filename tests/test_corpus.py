"""Real grammars against facts that other tools computed."""

import json
from pathlib import Path

import networkx as nx

from grammardb import GrammarError, check, read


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
    for path, facts in entries(corpus, "antlr", "bison", "pegen"):
        assert rules_used(read(path)) == {n: set(r["rules"]) for n, r in facts["rules"].items()}
        checked += 1
    assert checked


def test_while_is_found_however_it_is_spelled(repo, corpus):
    folders = ("apex", "esolang/cool", "kuka", "v", "java/java")
    repo.import_paths(*(corpus / "antlr" / folder for folder in folders))
    uses = repo.uses("while")
    assert {use.grammar for use in uses} == {"apex", "COOL", "krl", "Java"}
    assert {use.rule for use in uses if use.grammar == "Java"} == {"statement"}


def test_groups_are_the_components_of_the_facts(repo, corpus):
    chosen = dict(entries(corpus, "antlr/java/java", "antlr/sql/sqlite", "bison/postgresql-16"))
    for result, facts in zip(repo.import_paths(*chosen), chosen.values(), strict=True):
        network = nx.DiGraph({name: rule["rules"] for name, rule in facts["rules"].items()})
        components = map(frozenset, nx.strongly_connected_components(network))
        expected = {group for group in components if network.subgraph(group).size()}
        assert {frozenset(cycle.rules) for cycle in repo.cycles(result.grammar)} == expected
    cuts = [cut for ref in ("postgres16", "Java") for cut in repo.cycles(ref)[0].cuts[:2]]
    assert [(cut.rule, cut.largest) for cut in cuts] == [
        ("a_expr", 49),
        ("select_no_parens", 9),
        ("expression", 37),
        ("block", 18),
    ]
    words = {word.keyword: word.reserved for word in repo.keywords("postgres16")}
    assert (words["select"], words["cascade"], "iconst" in words) == (True, False, False)


def test_useless_rules_are_those_that_bison_names(corpus):
    for path, facts in entries(corpus, "bison"):
        found = {f.symbol for f in check(read(path)) if f.code in ("unreachable", "unproductive")}
        assert found == set(facts.get("useless", ())), path


def test_every_notation_is_told_by_its_content(corpus, tmp_path):
    for path, _ in entries(corpus, "abnf", "bison", "bnf", "ebnf", "pegen", "tree-sitter"):
        (tmp_path / "x.txt").write_bytes(path.read_bytes())
        assert read(tmp_path / "x.txt").grammar.format == read(path).grammar.format, path


def test_sloppy_files_are_warned_of_or_refused(corpus):
    paths = list((corpus / "sloppy").glob("*/*"))
    assert paths
    for path in paths:
        try:
            lines = [note.line for note in read(path).grammar.notes if note.severity == "warning"]
        except GrammarError as error:
            lines = [error.line]
        assert lines, path
        assert all(lines), path
