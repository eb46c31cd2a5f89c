"""What is skipped or remembered for the sake of speed must not change a result."""

import random
import re

import grammardb
from grammardb import GrammarError
from grammardb.notations.readers.bison import scanner
from grammardb.notations.readers.common.cursor import Cursor
from grammardb.notations.readers.lexers import survey, tables
from grammardb.notations.readers.lexers.flex import reader
from tests.helpers.lexicons import opened
from tests.helpers.support import write

GRAMMAR = """%token IF DO
%%
s: IF e[x] { $$ = node("if", IF); /* } */ }
 | DO { if (!strcmp($1, "do")) return DO; $$ = '}'; }
 | FOR { if (!strcmp($1, "for")) return FOR; }
 | WHILE { if (a < b % 2) { f(R, c / 2); } // }
   }
 ;
e /* head */ : ELSE { if (!strcmp($1, "else")) return ELSE; }
 | LE { if (!strcmp($1, "while")) return WHILE; }
 ;
%%
struct k words[] = {{"if", IF},
 {"else", ELSE}, {"while", WHILE}, {"<=", LE}};
"""
NOISE = [*"\"'\\()[]{}|;:`", "/*", "*/", "//", "\n#if 0\n", "\n#endif\n", "\n|", "\n;", "<%", "%>"]
NOISE += ['R"(', '"""\n', "<<", "{{{{{{", "}}}}}}"]


def mutants(count):
    chance, parts = random.Random(0), re.findall(r"\w+|\s+|.", GRAMMAR)
    for _ in range(count):
        edited = parts[: chance.choice([len(parts), parts.index("struct")])]
        for _ in range(chance.randint(0, 3)):
            at = chance.randrange(len(edited))
            edited[at : at + chance.randrange(2)] = [chance.choice(NOISE)]
        yield "".join(edited)


def test_the_survey_never_hides_a_table(tmp_path, monkeypatch):
    files = [opened(tmp_path, "a.y", text) for text in mutants(200)]
    found = [tables.tables_in_code(*file) for file in files]
    assert any(found) and not all(found)
    monkeypatch.setattr(tables, "may_have_table", lambda *arguments: True)
    assert [tables.tables_in_code(*file) for file in files] == found


def test_the_survey_rules_out_actions_that_only_build_nodes(tmp_path):
    text = "%%\ns: IF\n" + ' | DO { $$ = node("loop", DO); }\n' * 9 + " ;\n"
    source, grammar = opened(tmp_path, "a.y", text)
    assert not survey.may_have_table(text, "a.y", tables.TokenNames(grammar, source), 4)


def test_common_lexemes_are_those_of_the_full_scanner(tmp_path, monkeypatch):
    def lexemes(source):
        try:
            return list(scanner.scan(Cursor(source, scanner.BLANK)))
        except GrammarError as error:
            return str(error)

    sources = [opened(tmp_path, "a.y", text)[0] for text in mutants(200)]
    found = list(map(lexemes, sources))
    monkeypatch.setattr(scanner, "_COMMON", re.compile("(?!)"))
    assert list(map(lexemes, sources)) == found


def test_a_scanner_is_read_again_only_if_a_name_in_it_means_something_else(tmp_path):
    def spelled(tokens):
        grammar = grammardb.read(write(tmp_path, "g.y", f"%token {tokens}\n%%\ns: A;\n")).grammar
        return {t.name for t in grammar.tokens if t.literal}, reader._RECENT[0]

    write(tmp_path, "g.l", "%%\na return A;\nb return B;\n")
    first = spelled("A")
    assert first[0] == {"A"}
    assert spelled("A UNRELATED")[1] is first[1]
    assert spelled("A B")[0] == {"A", "B"}
    assert spelled("A")[0] == {"A"}
