"""Since when a word is reserved: in `word_status`, the matrix, `diff` and `log`."""

import grammardb
from tests.helpers.support import write

# What `s` lists as keywords, and which of them `name` allows.
RELEASES = [
    ("r-9", "'if' | 'old' | 'over'", "| 'over'"),
    (None, "'if' | 'old' | 'over' | 'new'", "| 'over' | 'new'"),
    ("r-10", "'if' | 'over' | 'new' | 'with'", "| 'new' | 'if'"),
]


def grammar(folder, keywords, free):
    text = f"grammar G; s : ({keywords}) name '+' name ; name : ID {free} ; ID : [a-z]+ ;"
    return write(folder, "G.g4", text)


def import_releases(repository, folder):
    for tag, keywords, free in RELEASES:
        repository.import_paths(grammar(folder, keywords, free), tag=tag)


def test_each_status_has_its_first_version(repo, tmp_path):
    import_releases(repo, tmp_path)
    repo.import_paths(write(tmp_path, "plain.bnf", '<s> ::= "over" <s> | "x"'))

    def said(words, *refs):
        found = repo.word_status(words, *refs)
        return [(w.status, w.reserved, w.since, w.since_tag, w.previous) for w in found]

    assert said("OVER") == [
        ("reserved", True, 3, "r-10", "keyword"),
        ("keyword", None, 1, None, None),
    ]
    assert said(["old", "new", "never", "+"], "g") == [
        ("absent", None, 3, "r-10", "reserved"),
        ("keyword", False, 2, None, "absent"),
        ("absent", None, 1, "r-9", None),
        ("absent", None, 1, "r-9", None),
    ]
    assert said("old", "G@r-9", "G@2") == [("reserved", True, 1, "r-9", None)] * 2
    repo.tag("G@3", "r-9.9")
    repo.remove("G@1")
    assert said(["new", "with"], "G") == [
        ("keyword", False, 2, None, None),
        ("reserved", True, 3, "r-9.9", "absent"),
    ]
    query = "MATCH (s)-[r:SPELLS]->(:Keyword {text: 'over'}) WHERE r.reserved RETURN s.version AS n"
    assert repo.cypher(query) == [{"n": 3}]
    assert repo.verify() == []


def test_the_command_answers_for_versions_and_files(embedded, cli, tmp_path):
    import_releases(embedded, tmp_path)
    file = str(tmp_path / "G.g4")
    lines = cli("keywords", "--word", "Over", "--word", "old", "G", file, "G@2").stdout.splitlines()
    assert [" ".join(line.split()) for line in lines[1:]] == [
        "over G reserved since r-10 a keyword before",
        f"over {file} reserved",
        "over G@2 keyword since r-9 or earlier unreserved",
        "old G absent since r-10 removed; reserved before",
        f"old {file} absent",
        "old G@2 reserved since r-9 or earlier",
    ]
    rows = cli.json("keywords", "--word", "new", "--word", "if", "G@2", "G", "--differing")
    assert [(row["word"], row["reserved"]) for row in rows] == [("if", True), ("if", False)]
    assert "--common" in cli("keywords", "--word", "if", "--common", status=2).stderr


def test_the_matrix_tells_the_verdicts_apart(embedded, cli, tmp_path):
    import_releases(embedded, tmp_path)
    embedded.import_paths(write(tmp_path, "plain.bnf", '<s> ::= "over" <s> | "x"'))
    lines = cli("keywords", "G@1", "G", "plain").stdout.splitlines()
    assert ["over", "○", "●", "?"] in map(str.split, lines)
    assert cli.json("keywords", "G@1", "G@2", "--differing") == [
        {"keyword": "new", "grammars": ["G@2"], "unreserved": ["G@2"], "reserved": []}
    ]
    rows = cli.json("keywords", "G@2", "G", "--differing", "--common")
    assert [(row["keyword"], row["reserved"]) for row in rows] == [("if", ["G@2"]), ("over", ["G"])]


def test_diff_and_log_report_reserving(embedded, cli, tmp_path):
    import_releases(embedded, tmp_path)
    changes = grammardb.diff(embedded.dmg("G@2"), embedded.dmg("G@3"))
    assert [(c.change, c.name, c.removed, c.added) for c in changes if c.kind == "keyword"] == [
        ("added", "with", (), ("reserved",)),
        ("removed", "old", ("reserved",), ()),
        ("changed", "if", ("reserved",), ("unreserved",)),
        ("changed", "over", ("unreserved",), ("reserved",)),
    ]
    printed = cli("diff", "G")
    assert "changed 1 keyword: became reserved\n    over\n" in printed.stdout
    assert "Added and reserved: with." in printed.stderr
    assert embedded.log("G")[0].summary.endswith(
        "keywords: with added (reserved), old removed, if no longer reserved, over became reserved"
    )
    assert embedded.log("G", symbol="OVER")[0].summary.startswith("keyword became reserved")


def test_an_unknown_verdict_is_no_change(tmp_path):
    old = grammardb.read(write(tmp_path, "a.g4", "grammar a; s : 'if' N ; N : [0-9] ;"))
    new = grammardb.read(write(tmp_path, "b.g4", "grammar b; s : 'if' ID ID ; ID : [a-z]+ ;"))
    assert [change for change in grammardb.diff(old, new) if change.kind == "keyword"] == []


def test_the_keywords_of_several_versions_come_at_once(embedded, tmp_path):
    file = tmp_path / "Two.g4"
    tokens = "IF : 'if' ;\nEITHER : 'if' | 'when' ;\nPLUS : '+' ;\nUNUSED : 'else' ;\n"
    for rules in ("s : IF ;", "s : IF t PLUS ;\nt : EITHER IF ;\nu : EITHER ;"):
        file.write_text(f"grammar Two;\n{rules}\n{tokens}")
        embedded.import_paths(file)
    found = embedded.keywords_by_ref("Two@1", "Two", punctuation=True)
    assert {ref: [(k.keyword, k.rules) for k in words] for ref, words in found.items()} == {
        "Two@1": [("if", 1)],
        "Two": [("+", 1), ("if", 3), ("when", 2)],
    }
    assert embedded.keywords_by_ref("Two") == {"Two": embedded.keywords("Two")}
