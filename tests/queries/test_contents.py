"""Hubs and the table of contents of a stored version, and the same from its DMG."""

from pathlib import Path

from grammardb import Cut, draw
from grammardb.analysis.derivation import Derivation
from grammardb.analysis.groups import describe_groups
from grammardb.analysis.keywords import find_keywords
from grammardb.analysis.sublanguages import sublanguages
from tests.helpers.support import STRUCTURED, write


def test_hubs_cuts_names_and_own_keywords(repo, tmp_path):
    repo.import_paths(write(tmp_path, "S.g4", STRUCTURED))
    group, *lists = cycles = repo.cycles("S")
    assert (group.hub, group.hub_line, group.path) == ("expr", 8, ("expr", "expr"))
    assert group.hub_path == ("expr", "index", "expr")
    assert group.cuts == (Cut("expr", 4), Cut("statement", 1))
    assert [(c.hub, c.only_lists) for c in lists] == [("commands", True), ("imports", True)]
    left = {c.hub: c.only_lists for c in repo.cycles("S", left=True)}
    assert left == {"expr": False, "arguments": True, "commands": True, "imports": True}
    assert {c.hub for c in repo.elementary_cycles("S") if "loop" in c.rules} == {"expr"}
    assert [(row["hub"], row["rules"]) for row in repo.analyze("hubs", "S")] == [("expr", 10)]

    parts = {part.name: part for part in repo.sublanguages("S")}
    assert [(p.name, p.level) for p in parts.values() if not p.wrapper] == [
        ("command", 0),
        ("expr", 1),
        ("options", 1),
    ]
    assert parts["options"].own_keywords == ("delimiter", "format", "header", "quote")
    assert set(parts["expr"].keywords) - set(parts["expr"].own_keywords) == {
        "abort",
        "absent",
        "header",
    }
    assert parts["expr"].typical_keywords[0] == "fn"
    [section] = parts["expr"].sections
    assert (section.name, section.own, section.within) == ("statement", 7, "expr")
    assert section.own_keywords == ("catch", "if", "return", "throw", "try", "while")

    dmg = repo.dmg("S")
    derivation, folder = Derivation(dmg), group.file.removesuffix(Path(group.file).name)
    unstored = sublanguages(dmg, words=find_keywords(dmg, derivation))
    assert repr(unstored) == repr(list(parts.values())).replace(folder, "")
    assert repr(describe_groups(dmg, derivation)) == repr(cycles).replace(folder, "")
    boxes = set(draw(dmg, view="map").boxes)
    assert {"top", "command", "expr", "statement", "options"} <= boxes
    assert boxes.isdisjoint(["commands", "imports"])
