"""`log` passes over versions by their digests, and must answer as if it had compared them all."""

import os
import random
from dataclasses import replace
from pathlib import Path

import pytest

import grammardb
from grammardb.analysis.diff.changes import diff
from grammardb.analysis.diff.digests import digests_of, stored_digests, with_digests
from grammardb.dmg import codec
from grammardb.dmg.build import build_dmg
from grammardb.grammar.expressions import Ref, choice, leaves, substitute
from grammardb.grammar.model import with_body
from grammardb.queries import history, steps
from grammardb.storage.catalog import templates
from tests.helpers.edits import disguised, with_terminal_changed
from tests.helpers.project import Project
from tests.helpers.support import write

SEEDS = int(os.environ.get("GRAMMARDB_TEST_HISTORIES", "2"))
SAMPLES = sorted((Path(__file__).parents[1] / "notations/readers/samples").iterdir())


def edited(grammar, chance):
    """The grammar after one random edit."""
    rules, tokens, levels = list(grammar.rules), list(grammar.tokens), list(grammar.levels)
    at = chance.randrange(len(rules))
    rule, other = rules[at], chance.choice(rules)
    match chance.randrange(8):
        case 0:
            return disguised(grammar, chance, share=0.2)[0]
        case 1:
            return (with_terminal_changed(grammar, chance) or [grammar])[0]
        case 2:
            leaf = chance.choice([leaf for r in rules for leaf in leaves(r.body)])
            rules[at] = with_body(rule, choice([rule.full_body, leaf]))
        case 3:
            swap = {Ref(rule.name): Ref(other.name), Ref(other.name): Ref(rule.name)}
            rules = [
                with_body(
                    replace(r, name=swap.get(Ref(r.name), r).name),
                    substitute(r.full_body, lambda leaf: swap.get(leaf, leaf)),
                )
                for r in rules
            ]
        case 4:
            rules[at] = with_body(rule, rule.body)
        case 5 if tokens:
            tokens.append(tokens.pop(chance.randrange(len(tokens))))
        case 6 if levels:
            symbols = chance.sample([level.symbols for level in levels], len(levels))
            levels = [replace(own, symbols=s) for own, s in zip(levels, symbols, strict=True)]
        case 7:
            rules[at] = with_body(rule, other.full_body)
    return replace(grammar, rules=tuple(rules), tokens=tuple(tokens), levels=tuple(levels))


def passed_over(old, new):
    """Check that nothing happened to a name whose digests agree, and count such names."""
    before, after, changes = digests_of(old), digests_of(new), diff(old, new)
    assert before != after or not history._describe(old, new)
    names = {*before.names, *after.names, *before.words, *after.words, *(c.name for c in changes)}
    quiet = frozenset(name for name in names if not before.may_differ(after, name))
    renamed = {c.old_name: c.name for c in changes if c.old_name and c.kind == "rule"}
    assert not [change for change in changes if history._concerns(change, quiet)]
    for name in quiet:
        users = {renamed.get(rule, rule) for rule in history._users(old, [name])}
        assert users == history._users(new, [name]), name
    return len(quiet)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_equal_digests_mean_no_change_in_any_notation(sample):
    quiet = 0
    for seed in range(SEEDS):
        chance, old = random.Random(seed), grammardb.read(sample, format=sample.stem)
        for _ in range(3):
            new = build_dmg(edited(old.grammar, chance))
            quiet += passed_over(old, new)
            old = new
    assert quiet


class Language:
    """A Bison grammar and its scanner, which are edited at random."""

    def __init__(self, chance):
        self.chance = chance
        self.levels = ["%left '+'", "%left '*'", "%right NOT"]
        self.rules = {
            "stmt": ["SELECT expr FROM name", "DROP name"],
            "expr": ["expr '+' expr", "expr '*' expr", "NOT expr", "atom"],
            "atom": ["name", "NUM", "'(' expr ')'"],
            "name": ["IDENT", "soft"],
            "soft": ["KEY", "DROP"],
        }
        self.scanner = [
            "[0-9]+ return NUM;",
            "[a-z0-9]+ return IDENT;",
            '"--".* ;',
            '"/*" BEGIN c;',
        ]
        self.edits = 0

    def edit(self):
        chance, rules = self.chance, self.rules
        self.edits += 1
        name = chance.choice([*rules][1:])
        match chance.randrange(8):
            case 0:
                rules[name].append(chance.choice(["KEY", "LATERAL", "FROM", "soft", "NUM NUM"]))
            case 1 if len(rules[name]) > 1:
                rules[name].pop()
            case 2:
                new = f"{name[:4]}_{self.edits}"
                self.rules = {
                    new if head == name else head: [
                        " ".join(new if word == name else word for word in option.split())
                        for option in options
                    ]
                    for head, options in rules.items()
                }
            case 3:
                chance.shuffle(self.levels)
            case 4:
                chance.shuffle(self.scanner)
            case 5:
                self.scanner.append(f'<c>"*{self.edits}" BEGIN INITIAL;')
            case 6:
                rules["stmt"].append(f"LATERAL {name}")

    def write(self, folder):
        rules = "".join(f"{head}: {' | '.join(own)};\n" for head, own in self.rules.items())
        tokens = "%token SELECT FROM DROP KEY LATERAL NOT IDENT NUM"
        keywords = [f"{word.lower()} return {word};" for word in tokens.split()[1:-2]]
        write(folder, "sql.l", "\n".join(["%x c", "%%", *keywords, *self.scanner, ""]))
        text = "\n".join([f"/* {self.edits} */", tokens, *self.levels, "%%", rules])
        return write(folder, "sql.y", text)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_log_of_a_random_history_is_as_without_digests(embedded, tmp_path, monkeypatch, seed):
    language, project = Language(random.Random(seed)), Project(tmp_path / "work")
    for _ in range(18):
        language.edit()
        file = language.write(project.folder)
        project.commit("Edit")
    embedded.import_paths(file, git=True)
    dmgs = [embedded.dmg(f"sql@{number}") for number in range(1, 19)]
    assert sum(map(passed_over, dmgs, dmgs[1:]))
    symbols = [None, "drop", "from", "NOT", "NUM", *[*language.rules][2:]]
    compared = []
    monkeypatch.setattr(history, "diff", lambda *pair: compared.append(pair) or diff(*pair))
    logs = [embedded.log("sql", symbol=symbol) for symbol in symbols]
    assert len(compared) < 17 * len(symbols) / 2
    assert embedded.log("sql", jobs=2) == logs[0]
    monkeypatch.setattr(steps, "stored_digests", lambda text: None)
    assert [embedded.log("sql", symbol=symbol) for symbol in symbols] == logs


def test_digests_are_read_from_the_catalogs_template_whatever_the_names(tmp_path):
    dmg = grammardb.read(write(tmp_path, "G.g4", r"grammar G; s : '%d' '[12' '\\,345' '}' ;"))
    plain, document = codec.encode(dmg), codec.document_of(with_digests(codec.encode(dmg), dmg))
    assert stored_digests(templates.split(document)) == digests_of(dmg)
    assert codec.encode(codec.decode(document)) == plain
    assert stored_digests(codec.document_of(plain)) is None
