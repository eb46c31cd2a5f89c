"""The tables of `cycles` and `sublanguages`."""

from grammardb import Repository
from grammardb_cli.display import table, terminal
from tests.helpers.support import STRUCTURED, write


def test_tables_fold_lists_and_json_keeps_them(cli, tmp_path):
    with Repository.init(tmp_path) as repository:
        repository.import_paths(write(tmp_path, "S.g4", STRUCTURED))
    _, group, *rest = cli("cycles", "S").stdout.splitlines()
    assert group.endswith("S.g4:8  expr → index → expr")
    assert rest == [
        "    2 rules that only list: commands, imports",
        "",
        "expr is the hub of 10 rules.",
        "  Without expr, the largest group has 4 rules.",
        "  Then without statement, the largest group has 1 rule.",
    ]
    rows = cli.json("cycles", "S")
    assert [row["hub"] for row in rows] == ["expr", "commands", "imports"]
    assert rows[0]["cuts"][0] == {"rule": "expr", "largest": 4}
    lines = cli("sublanguages", "S").stdout.splitlines()[1:]
    assert [line[:15].rstrip() for line in lines] == [
        "command",
        "  expr",
        "    § statement",
        "  options",
    ]


def test_a_narrow_terminal_drops_the_spare_column(monkeypatch):
    rows = [{"name": "n" * 20, "place": "p" * 30, "words": "w" * 30}]
    monkeypatch.setattr(terminal, "width", lambda: 40)
    assert list(table.lines(rows, spare="place"))[1] == f"{'n' * 20}  {'w' * 17}…"
