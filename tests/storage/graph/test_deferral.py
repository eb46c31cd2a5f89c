"""Older versions come into the embedded graph when they are needed, and no answer shows it."""

import shutil

import pytest

from grammardb import Progress, Repository
from grammardb.storage.graph import deferral
from tests.helpers.support import write

EVERYTHING = (
    "MATCH (n) WHERE NOT n:GrammarDB OPTIONAL MATCH (n)-[r]->() "
    "RETURN labels(n) AS labels, type(r) AS type, count(*) AS n ORDER BY n, type, labels[0]"
)
# Each question, with the older versions of G that it needs.
QUESTIONS = {
    "uses": (lambda r: r.uses("always"), []),
    "a typo": (lambda r: r.hints("word0"), []),
    "a glob": (lambda r: r.uses("always", grammars="G*"), []),
    "similar": (lambda r: (r.similar(), r.nearest("G"), r.stats()), []),
    "another history": (lambda r: r.uses("word1", grammars="H", all_versions=True), []),
    "a REF": (lambda r: (r.keywords("G@2"), r.check("G@2"), r.cycles("G@2")), [2]),
    "a REF in a scope": (lambda r: r.uses("always", grammars=["G@3", "H"]), [3]),
    "since when": (lambda r: r.word_status("word2", "G@2"), [1, 2]),
    "since when, anywhere": (lambda r: r.word_status("always"), [1, 2, 3, 4, 5]),
    "all versions": (lambda r: r.uses("always", all_versions=True), [1, 2, 3, 4, 5]),
    "cypher": (lambda r: r.cypher(EVERYTHING), [1, 2, 3, 4, 5]),
}


class Stored(Progress):
    count = 0

    def step(self, task, done, total):
        if task == "Storing graphs" and done == total:
            self.count += total


@pytest.fixture(scope="module")
def histories(tmp_path_factory):
    """The same catalog twice: with all of G's six versions in the graph, and with the last."""
    folder, other = tmp_path_factory.mktemp("complete"), tmp_path_factory.mktemp("deferred")
    with Repository.init(folder) as complete:
        for n in range(1, 7):
            text = f"grammar G;\ns : 'always' s | 'word{n}' ;"
            complete.import_paths(write(folder, "G.g4", text))
        complete.import_paths(write(folder, "H.g4", "grammar H;\nh : 'word1' | 'always' 'own' ;"))
        shutil.copytree(folder, other, dirs_exist_ok=True)
        with pytest.MonkeyPatch.context() as patch, Repository(other) as partial:
            patch.setattr(deferral, "MOST_OLDER_VERSIONS", 1)
            partial.rebuild()
            yield complete, other


@pytest.fixture
def partial(histories, tmp_path):
    shutil.copytree(histories[1], tmp_path, dirs_exist_ok=True)
    with Repository(tmp_path, progress=Stored()) as repository:
        yield repository


def answer(repository, question):
    return repr(question(repository)).replace(str(repository.path), "")


def older_in_graph(repository):
    with repository._stores.synced_graph() as engine:
        return sorted({1, 2, 3, 4, 5} - {number for _, number in deferral.deferred(engine)})


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_question_stores_only_what_it_needs(histories, partial, name):
    question, needed = QUESTIONS[name]
    for _ in range(2):
        assert answer(partial, question) == answer(histories[0], question)
    assert older_in_graph(partial) == needed
    assert partial._stores.progress.count == len(needed)


def test_each_built_in_analysis_has_the_versions_that_it_reads(histories, partial):
    complete = histories[0]
    for analysis in sorted(complete.analyses(), key=lambda a: a.name == "unique-keywords"):
        assert older_in_graph(partial) == []
        given = ("H" if analysis.needs_ref else None, dict.fromkeys(analysis.required, "always"))
        assert partial.analyze(analysis.name, *given) == complete.analyze(analysis.name, *given)


def test_a_typo_gets_no_word_that_only_older_versions_have(histories):
    assert sorted(histories[0].hints("word0").near_words) == ["word1", "word6"]
    assert len(histories[0].near_words("word0")) == 5


def test_versions_that_come_in_any_order_are_linked_to_their_parents(partial):
    for number in (4, 2, 3):
        partial.keywords(f"G@{number}")
        assert partial.verify() == []
    partial.remove("G@6")
    assert [use.version for use in partial.uses("word5")] == [5]
    links = "MATCH (v:Version)-[:PARENT]->(p) RETURN v.number - p.number AS step"
    assert partial.cypher(links) == [{"step": 1}] * 4
    assert partial.verify() == []
