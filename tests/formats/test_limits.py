import pytest

from grammardb import GrammarError, limits, read
from tests.support import write


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("G.g4", "grammar G; s : " + "('a' " * 5000 + ")*" * 5000 + ";", "nest deeper"),
        ("g.abnf", 's = 99999999"a"\n', "10,000"),
        ("g.abnf", "s = " + '9999"a" ' * 200 + "\n", "1,000,000"),
        ("g.cfg", "#" * limits.FILE_BYTES + "\nS -> a", "larger than 16 MiB"),
    ],
    ids=["nesting", "count", "counts in all", "size"],
)
def test_a_limit_is_named(tmp_path, name, text, cause):
    with pytest.raises(GrammarError, match=cause):
        read(write(tmp_path, name, text))


def test_imports_come_only_from_the_named_folders(embedded, tmp_path):
    entry = write(tmp_path / "project", "G.g4", "grammar G; import Lib; s : t ;")
    library = write(tmp_path / "library", "Lib.g4", "parser grammar Lib; t : 'a' ;")
    (entry.parent / "Lib.g4").symlink_to(library)
    assert "cannot find Lib.g4" in embedded.import_paths(entry)[0].error
    (entry.parent / "Lib.g4").unlink()
    assert [r.status for r in embedded.import_paths(entry, library.parent)] == ["added"]


def test_a_chain_of_ten_thousand_rules_is_stored(repo, tmp_path):
    rules = "\n".join(f"r{n} : r{n + 1} ;" for n in range(10_000))
    repo.import_paths(write(tmp_path, "G.g4", f"grammar G;\n{rules}\nr10000 : 'end' ;"))
    assert [(use.rule, use.line) for use in repo.uses("end")] == [("r10000", 10_002)]
