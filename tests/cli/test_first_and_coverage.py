"""The output and exit status of `first` and `coverage`."""

import json

from typer.testing import CliRunner

from grammardb_cli.main import app
from tests.helpers.support import EXAMPLES, write

CALC, IMP = EXAMPLES / "calc/Calc.g4", EXAMPLES / "imp/v2/Imp.g4"
PROGRAMS = EXAMPLES / "imp/programs"


def run(*arguments, status=0, **options):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False, **options)
    assert result.exit_code == status, result.stderr
    return result


def test_first_gives_rows_from_the_chosen_start():
    assert json.loads(run("first", IMP, "program", "--start", "block", "--json").stdout) == [
        {
            "rule": "program",
            "nullable": False,
            "first": ["'do'", "'if'", "'print'", "'while'", "EOF", "ID"],
            "follow": [],
        }
    ]


def test_conflicts_have_the_typed_path_and_a_header_when_there_are_none():
    assert run("first", CALC, "--conflicts").stdout.startswith(f"{CALC}:7: sum: left recursion")
    assert run("first", IMP, "--conflicts", "--csv").stdout.startswith("rule,file,line,kind,")


def test_only_the_list_of_all_conflicts_is_shortened(tmp_path):
    options = " | ".join(f"'a' 'x{n}'" for n in range(9))
    grammar = write(tmp_path, "G.g4", f"grammar G; s : {options} ;")
    assert "… 5 more alternatives" in run("first", grammar, "--conflicts").stdout
    assert run("first", grammar, "s", "--conflicts").stdout.count("begins with 'a'") == 9


def test_fail_under_sets_the_exit_status():
    run("coverage", IMP, PROGRAMS, "--fail-under", 80.9)
    assert (
        "80.9% is under 81%" in run("coverage", IMP, PROGRAMS, "--fail-under", 81, status=1).stderr
    )
    run("coverage", IMP, PROGRAMS, "--fail-under", "nan", status=2)


def test_a_rejected_input_fails_the_run_and_the_rest_is_reported(tmp_path):
    bad = write(tmp_path, "bad.imp", "print 1;\nprint ;")
    result = run("coverage", IMP, PROGRAMS, bad, "--json", status=1)
    assert f"{bad}:2:7: found ';', but expected" in result.stderr
    assert json.loads(result.stdout)[0]["percent"] == 80.9


def test_stdin_is_an_input_and_csv_has_the_suggestions():
    result = run("coverage", CALC, "-", "--suggest", "--csv", input="(1+2-3)*-4")
    header, row = result.stdout.splitlines()
    assert header == "rule,kind,text,file,line,status,implied,suggestion"
    assert row.startswith(f"product,alternative,product '/' factor,{CALC},14,missed,false,")
