"""`--report`, `check` of several files, the pre-commit hook and the workflow of docs/ci.md."""

import json
import os
import re
import shlex
import subprocess
import sys
import textwrap
from pathlib import Path
from urllib.parse import unquote

import pytest
from typer.testing import CliRunner

import grammardb
from grammardb.grammar.code_descriptions import DESCRIPTIONS
from grammardb_cli.main import app
from tests.helpers.project import Project
from tests.helpers.support import EXAMPLES, write

PARSER = "parser grammar P;\noptions { tokenVocab=L; }\ns : ID EOF ;\n"
LEXER = "lexer grammar L;\nID : [a-z]+ ;\nSPARE : '!' ;\n"
OLD = "grammar G;\ns : a | b ;\n\n\n\nb : 'b' ;\na : 'a' ;\n"
NEW = "grammar G;\ns : a ;\nc : 'c' ;\na : 'a' c? ;\n"


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Project(tmp_path)


def run(*arguments, status=1):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.stderr
    return result


def commands(text):
    """Workflow commands as the runner reads them: (level, file, line, message)."""
    found = []
    for line in text.splitlines():
        level, listed, message = re.fullmatch(r"::(\w+) ([^:]*)::(.*)", line).groups()
        properties = dict(pair.split("=", 1) for pair in listed.split(","))
        file, number = unquote(properties.get("file", "")), int(properties.get("line", 0))
        found.append((level, file, number, unquote(message).removeprefix(f"{file}:{number}: ")))
    return found


def github(*arguments, status=1):
    return commands(run(*arguments, "--report", "github", status=status).stdout)


def sarif(*arguments, status=1):
    """The log's one run, once it is seen to have what code scanning requires."""
    log = json.loads(run(*arguments, "--report", "sarif", status=status).stdout)
    if schema := os.environ.get("GRAMMARDB_TEST_SARIF_SCHEMA"):
        import jsonschema

        formats = jsonschema.FormatChecker()
        jsonschema.validate(log, json.loads(Path(schema).read_bytes()), format_checker=formats)
    [own] = log["runs"]
    assert log["version"] == "2.1.0" and log["$schema"]
    for result in own["results"]:
        rule = own["tool"]["driver"]["rules"][result["ruleIndex"]]
        assert rule["id"] == result["ruleId"] and result["level"] in ("error", "warning", "note")
        assert all(rule[key]["text"] for key in ("shortDescription", "fullDescription", "help"))
        assert (
            result["message"]["text"] and result["partialFingerprints"]["primaryLocationLineHash"]
        )
        region = result["locations"][0]["physicalLocation"]["region"]
        assert 1 <= region["startLine"] == region["endLine"]
        assert 1 <= region["startColumn"] <= region["endColumn"]
    return own


def places(own):
    found = ((result, result["locations"][0]["physicalLocation"]) for result in own["results"])
    return [
        (r["ruleId"], at["artifactLocation"]["uri"], at["region"]["startLine"]) for r, at in found
    ]


def test_a_finding_in_a_lexer_is_placed_from_the_top_of_the_work_tree(project, monkeypatch):
    folder = project.folder / "a,b: é%41"
    write(folder, "P.g4", PARSER)
    write(folder, "L.g4", LEXER)
    for here, ref in ((folder, "P.g4"), (project.folder.parent, folder / "P.g4")):
        monkeypatch.chdir(here)
        assert [row[:3] for row in github("check", ref)] == [("warning", "a,b: é%41/L.g4", 3)]
        uri = "a%2Cb%3A%20%C3%A9%2541/L.g4"
        assert places(sarif("check", ref)) == [("unused-token", uri, 3)]


def test_no_findings_is_an_empty_report(project):
    project.commit("First", P=PARSER, L=LEXER)
    for arguments in (("check", "P.g4", "--ignore", "unused-token"), ("diff", "P.g4", "P.g4")):
        assert github(*arguments, status=0) == sarif(*arguments, status=0)["results"] == []


def test_a_syntax_error_is_on_its_line_and_its_text_is_no_command(project):
    project.commit("First", G=OLD)
    write(project.folder, "G.g4", "grammar G;\ns : 'a' ;\n::error::x\n")
    for arguments in (("check", "G.g4"), ("diff", "G.g4", "--against", "HEAD")):
        assert [row[:3] for row in github(*arguments)] == [("error", "G.g4", 3)]
        assert places(sarif(*arguments)) == [("unreadable", "G.g4", 3)]
        for report in ("github", "sarif"):
            assert "::error::" not in run(*arguments, "--report", report).stderr


def test_a_failure_without_a_line_is_reported_too(project):
    project.commit("First", P=PARSER, L=LEXER)
    write(project.folder, "G.g4", OLD)
    project.git("update-ref", "refs/remotes/origin/trunk", "HEAD")
    for revision, cause in (("HEAD", "it is new"), ("trunk", "origin/trunk?"), ("x", "git fetch")):
        [(level, file, _, message)] = github("diff", "G.g4", "--against", revision)
        assert (level, file) == ("error", "") and cause in message
    [invocation] = sarif("diff", "G.g4", "--against", "HEAD")["invocations"]
    assert not invocation["executionSuccessful"] and invocation["toolExecutionNotifications"]


def test_breaking_changes_are_errors_and_a_removed_rule_is_where_it_stood(project):
    project.commit("First", G=OLD)
    write(project.folder, "G.g4", NEW)
    found = github("diff", "G.g4", "--against", "HEAD", "--breaking")
    assert ("error", "G.g4", 4, "removed rule b; now rejected: b\n- 'b'") in found
    assert ("notice", "G.g4", 3, "added rule c\n+ 'c'") in found
    assert {row[0] for row in github("diff", "G.g4", "--against", "HEAD", status=0)} == {"notice"}
    own = sarif("diff", "G.g4", "--against", "HEAD", "--breaking", "--examples")
    assert {("breaking-change", "G.g4", 2), ("added-sentence", "G.g4", 1)} <= set(places(own))


def test_the_text_of_a_grammar_stays_text(project):
    project.commit("First", G="grammar G;\ns : 'a' | '%0A{0}[x](y)' ;\n")
    write(project.folder, "G.g4", "grammar G;\ns : 'a' ;\n")
    arguments = ("diff", "G.g4", "--against", "HEAD")
    assert github(*arguments, status=0)[0][3] == "changed rule s\n- '%0A{0}[x](y)'"
    text = sarif(*arguments, status=0)["results"][0]["message"]["text"]
    assert text == "changed rule s\n- '%0A{{0}}\\[x\\](y)'"


def test_fingerprints_stay_when_lines_move(project):
    def fingerprints(lexer):
        project.commit("Edit", P=PARSER, L=lexer)
        return [result["partialFingerprints"] for result in sarif("check", "P.g4")["results"]]

    lexer = LEXER + "OTHER : '?' ;\n"
    first, second = fingerprints(lexer)
    assert not set(first.values()) & set(second.values())
    assert fingerprints("// A comment\n\n" + lexer.replace("\n", "\r\n ")) == [first, second]


def test_a_stored_version_is_placed_in_the_files_that_it_came_from(project, monkeypatch):
    with grammardb.Repository.init(project.folder) as repository:
        for text in (OLD, NEW + "dead : dead ;\n"):
            write(project.folder / "src", "G.g4", text)
            repository.import_paths("src/G.g4")
    monkeypatch.chdir("src")
    assert ("error", "src/G.g4", 5) in [row[:3] for row in github("check", "G")]
    assert ("added-rule", "src/G.g4", 3) in places(sarif("diff", "G", status=0))


@pytest.mark.parametrize("arguments", [("check", "x.g4", "--json"), ("diff", "a", "b", "--csv")])
def test_a_report_excludes_other_formats(arguments):
    assert "choose one of" in run(*arguments, "--report", "sarif", status=2).stderr


def test_several_files_give_each_finding_once_and_an_unreadable_one_hides_none(project):
    project.commit(
        "First", P=PARSER, L=LEXER, Bad="grammar Bad;\ns : ( ;", Lone="lexer grammar Lone;"
    )
    result = run("check", "Bad.g4", "L.g4", "Lone.g4", "P.g4", "./P.g4", "--json")
    assert [(row["file"], row["symbol"]) for row in json.loads(result.stdout)] == [
        ("L.g4", "SPARE")
    ]
    assert "Bad.g4:2" in result.stderr and "Skipped Lone.g4" in result.stderr
    write(project.folder, "L.g4", LEXER + "X : ( ;")
    assert [row[:3] for row in github("check", "L.g4", "P.g4")] == [("error", "L.g4", 4)]


def test_a_part_stands_for_the_grammars_that_use_it(project):
    files = {
        "Main.g4": "grammar Main; import Middle, Words; s : m ;",
        "lib/Middle.g4": "parser grammar Middle; import Leaf; m : leaf ;",
        "lib/Leaf.g4": "parser grammar Leaf; leaf : ID ;",
        "lib/Words.g4": "lexer grammar Words; ID : [a-z]+ ;",
        "c/calc.y": "%token NUM\n%%\ns : NUM ;",
        "c/calc.l": "%%\n[0-9]+ return NUM;\n",
    }
    for name, text in files.items():
        write(project.folder, name, text)
    for name in files:
        entry = project.folder / ("c/calc.y" if name.startswith("c/") else "Main.g4")
        assert grammardb.entry_files([name]) == {Path(name): [entry]}


def test_the_hook_checks_a_lexer_with_its_parser(project):
    project.commit("First", P=PARSER, L=LEXER)
    hook = dict(
        re.findall(r"(\w+): (.*)", (EXAMPLES.parent / ".pre-commit-hooks.yaml").read_text())
    )
    assert re.search(hook["files"], "L.g4")
    assert run(*shlex.split(hook["entry"])[1:], "L.g4").stdout.startswith("L.g4:3: warning")
    with pytest.raises(grammardb.GrammarError, match="this is a lexer"):
        run("check", "L.g4")


def test_an_unknown_code_is_warned_of(project):
    project.commit("First", G=OLD)
    assert "mean unreachable?" in run("check", "G.g4", "--ignore", "unreachble", status=0).stderr


def test_every_code_is_described():
    assert grammardb.finding_codes().items() <= DESCRIPTIONS.items()


def test_the_workflow_runs_on_the_shallow_checkout_of_a_pull_request(tmp_path):
    origin, checkout = Project(tmp_path / "origin"), Project(tmp_path / "checkout")
    origin.commit("First", G=OLD)
    origin.git("switch", "-qc", "topic")
    origin.commit("Second", G=NEW, Fresh=NEW)
    origin.git("switch", "-qc", "merged", "main")
    origin.git("merge", "-q", "--no-ff", "-m", "Merge", "topic")
    checkout.git("fetch", "-q", "--depth=2", origin.folder.as_uri(), "merged")
    checkout.git("checkout", "-q", "--detach", "FETCH_HEAD")
    page = (EXAMPLES.parent / "docs/ci.md").read_text("utf-8")
    script = textwrap.dedent(re.search(r"run: \|\n(.*?)```", page, re.DOTALL)[1])
    script = f'grammardb() {{ {shlex.quote(sys.executable)} -m grammardb_cli "$@"; }}\n{script}'
    for grammar, status in (("G.g4", 1), ("Fresh.g4", 0)):
        done = subprocess.run(
            ["bash", "-ec", script],
            cwd=checkout.folder,
            env=os.environ | {"GRAMMAR": grammar},
            capture_output=True,
            encoding="utf-8",
        )
        assert (done.returncode, "now rejected: b" in done.stdout) == (status, bool(status))


def test_a_missing_file_is_named_where_there_is_no_repository(project):
    [(level, _, _, message)] = commands(run("check", "Gone.g4", "--report", "github").stdout)
    assert level == "error" and message.startswith("there is no file Gone.g4, and ")
