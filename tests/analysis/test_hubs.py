"""Hubs, cuts and ties against NetworkX, and what counts as a list."""

import random
import time

import networkx as nx
import pytest

from grammardb import read
from grammardb.analysis.cycles import cycle_through, recursive_groups
from grammardb.analysis.hubs import cuts, find_hub
from grammardb.analysis.lists import list_rules
from grammardb.analysis.ties import ties
from grammardb.utils.dominators import dominator_tree
from tests.helpers.support import write


def random_networks(count):
    chance = random.Random(17)
    for _ in range(count):
        size = chance.randint(2, 22)
        network = nx.empty_graph(size, nx.DiGraph)
        for _ in range(int(size * chance.uniform(1.3, 3))):
            network.add_edge(chance.randrange(size), chance.randrange(size))
        yield network


def largest_group(network, removed):
    rest = network.copy()
    rest.remove_nodes_from(removed)
    groups = nx.strongly_connected_components(rest)
    return max((len(g) for g in groups if len(g) > 1 or rest.has_edge(*g, *g)), default=0)


def test_dominators_agree_with_networkx():
    for network in random_networks(200):
        expected = {v: d for v, d in nx.immediate_dominators(network, 0).items() if v}
        assert dominator_tree([list(network[vertex]) for vertex in network], 0) == expected


def test_each_cut_equals_an_exhaustive_search():
    for whole in random_networks(120):
        for group in recursive_groups(nx.to_dict_of_lists(nx.relabel_nodes(whole, str))):
            network, hub, removed = nx.DiGraph(group), find_hub(group), []
            left = {name: max(1, largest_group(network, [name])) for name in group}
            assert left[hub] == min(left.values())
            for cut in cuts(group, hub):
                best = min(largest_group(network, [*removed, name]) for name in group)
                removed.append(cut.rule)
                assert cut.largest == best == largest_group(network, removed)
            assert len(removed) == 3 or best <= 1
            path = cycle_through(hub, group)
            assert nx.is_path(network, path)
            assert path[0] == path[-1] == hub
            assert len(path) > 2 or len(group) == 1


def test_ties_are_the_references_between_two_clusters():
    group = {f"{side}{i}": [f"{side}{j}" for j in range(6)] for side in "ab" for i in range(6)}
    group["a1"] += ["b0"]
    group["a2"] += ["b3"]
    for index in range(6):
        group[f"b{index}"] += [f"a{index}"]
    references, parts = ties(group, ["a0", "b0"], ())
    assert references == (("a1", "b0"), ("a2", "b3"))
    assert {(part[0], len(part)) for part in parts} == {("a0", 6), ("b0", 6)}
    assert ties({name: list(group) for name in group}, ["a0", "b0"], ()) == ((), ())


@pytest.mark.parametrize(
    ("targets", "hub"),
    [
        (lambda i: [i + 1], "0"),
        (lambda i: [i + 1, i - 1], "0"),
        (lambda i: [min(i + 1, 2999), max(i - 1, 0)], "1499"),
        (lambda i: [i - 1] if i % 2 else [i + 1, i + 2, i + 4], "0"),
    ],
    ids=["ring", "two-way ring", "two-way chain", "core with pendants"],
)
def test_the_search_is_not_quadratic(targets, hub):
    group = {str(i): [str(j % 3000) for j in targets(i)] for i in range(3000)}
    started = time.process_time()
    assert find_hub(group) == hub
    assert time.process_time() - started < 3  # a pass for each rule takes about ten


def test_lists_are_told_from_operators_and_nesting(tmp_path):
    text = """grammar G;
    left : x | left COMMA x ;   right : x ';' right | x ;   empty : | empty 'do' x ;
    loop : x (',' x)* ','? ;    plus : x+ ;
    sum : x | sum '+' x ;       terms : x ('+' x)* ;        block : '{' x* '}' ;
    nest : x | '(' nest ')' ;   both : x | both ',' both ;  label : x ':' label | 'go' ;
    x : 'x' ;                   COMMA : ',' ;
    """
    dmg = read(write(tmp_path, "G.g4", text))
    assert list_rules(dmg) == {"left", "right", "empty", "loop", "plus"}
