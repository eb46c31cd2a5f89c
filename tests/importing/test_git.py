import os
import subprocess

import pytest

from grammardb import RepositoryError
from tests.support import write

PARSER = "parser grammar P; options {{ tokenVocab = L; }} s : {} ;\n" + "// filler\n" * 20
LEXER = "lexer grammar L; A : '{}' ; B : 'b' ;"


class Project:
    def __init__(self, folder):
        self.folder = folder
        self.commits = 0
        folder.mkdir()
        self.git("init", "-b", "main")

    def git(self, *arguments):
        identity = {f"GIT_{who}_NAME": "Test Bot" for who in ("AUTHOR", "COMMITTER")}
        identity |= {f"GIT_{who}_EMAIL": "bot@example.invalid" for who in ("AUTHOR", "COMMITTER")}
        date = {"GIT_AUTHOR_DATE": f"2020-01-{self.commits + 1:02}T12:00:00+02:00"}
        environment = os.environ | identity | date | {"GIT_CONFIG_GLOBAL": os.devnull}
        subprocess.run(["git", *arguments], cwd=self.folder, env=environment, check=True)

    def commit(self, message, **files):
        for name, text in files.items():
            write(self.folder, f"{name}.g4", text)
        self.git("add", "-A")
        self.git("commit", "-qm", message)
        self.commits += 1


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path / "a [project]")
    project.commit("Begin\n\nWith a body.", P=PARSER.format("A"), L=LEXER.format("a"))
    project.commit("Change the lexer", L=LEXER.format("x"))
    project.commit("Something else", Other="grammar Other; s : 'o' ;")
    project.commit("Break it", P=PARSER.format("("))
    project.commit("Mend it", P=PARSER.format("A B"))
    return project


def statuses(results):
    return [(result.status, result.version) for result in results]


def test_commits_become_versions(embedded, project):
    results = embedded.import_paths(project.folder / "P.g4", git=True, tag="tip")
    assert statuses(results) == [("added", 1), ("added", 2), ("failed", None), ("added", 3)]
    assert f"at commit {results[2].commit[:10]}" in results[2].error
    assert [(v.message, v.author, v.created, v.tags) for v in embedded.log("P")] == [
        ("Mend it", "Test Bot", "2020-01-05T10:00:00+00:00", ("tip",)),
        ("Change the lexer", "Test Bot", "2020-01-02T10:00:00+00:00", ()),
        ("Begin\n\nWith a body.", "Test Bot", "2020-01-01T10:00:00+00:00", ()),
    ]


def test_a_second_run_adds_only_what_is_new(embedded, project):
    entry = project.folder / "P.g4"
    embedded.import_paths(entry, git=True)
    embedded.remove("P@1")
    assert statuses(embedded.import_paths(entry, git=True)) == [("unchanged", 3)]
    assert statuses(embedded.import_paths(entry)) == [("unchanged", 3)]
    project.commit("The lexer again", L=LEXER.format("y"))
    assert statuses(embedded.import_paths(entry, git=True)) == [("unchanged", 3), ("added", 4)]


def test_history_is_followed_through_a_move_and_a_merge(embedded, project):
    (project.folder / "src").mkdir()
    project.git("mv", "P.g4", "L.g4", "src")
    project.commit("Move")
    project.git("switch", "-qc", "side")
    project.commit("On the side", **{"src/P": PARSER.format("B")})
    project.git("switch", "-q", "main")
    project.git("merge", "-q", "--no-ff", "-m", "Merge", "side")
    embedded.import_paths(project.folder / "src/P.g4", git=True)
    messages = [version.message.split("\n")[0] for version in embedded.log("P")]
    assert messages == ["Merge", "Mend it", "Change the lexer", "Begin"]


def test_a_file_without_history_is_refused(embedded, project):
    with pytest.raises(RepositoryError, match="no commit of"):
        embedded.import_paths(write(project.folder, "New.g4", "grammar New; s : 'n' ;"), git=True)


def test_an_old_bad_revision_does_not_fail_the_command(cli, project):
    assert "at commit" in cli("import", "--git", project.folder / "P.g4").stderr
