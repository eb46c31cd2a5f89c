"""Short ways to read a grammar in a test, and plain views of the result."""

from pathlib import Path

from grammardb.dmg.build import build_dmg
from grammardb.dmg.model import Kind
from grammardb.grammar.render import render
from grammardb.notations.readers.common.source import Bundle, Disk
from grammardb.notations.readers.reading import read_grammar

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
RELEASED = ROOT / "tests/catalog/released"


def write(folder, name, text, **other_files):
    """Write a file and return its path. The others take its extension unless they have one."""
    entry = folder / name
    others = {
        Path(n).with_suffix(Path(n).suffix or entry.suffix): t for n, t in other_files.items()
    }
    for path, content in {name: text, **others}.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(content, encoding="utf-8")
    return entry


def read_file(path):
    return read_grammar(Bundle(path, Disk([path.parent])))


def read(folder, name, text, **other_files):
    """The Grammar of a text: `read(tmp_path, "P.g4", parser, L=lexer)`."""
    return read_file(write(folder, name, text, **other_files))


def build(folder, name, text, **other_files):
    """The DMG of a text."""
    return build_dmg(read(folder, name, text, **other_files))


def example(name):
    """The DMG of a file under examples/."""
    return build_dmg(read_file(EXAMPLES / name))


def bodies(grammar):
    """Each rule's body as text."""
    return {rule.name: render(rule.body) for rule in grammar.rules}


def dnd(dmg):
    """The right part of each AND- and OR-node: `{"S": "S1 ! B", "S1": "a S c", "B2": "ε"}`."""
    return {
        node.name: (" ! " if node.kind is Kind.OR else " ").join(
            dmg.nodes[edge.target].name for edge in node.edges
        )
        or "ε"
        for node in dmg.nodes
        if node.type != "0"
    }


AWKWARD = ["</script>", '"', "\\", "[bold]", "=1+1", "&lt;", "<img src=x>", "\\N", "%s"]


def awkward_grammar(folder, name="Odd"):
    """A grammar whose terminals would mean something in HTML, DOT, Rich or a spreadsheet."""
    literals = " | ".join("'" + text.replace("\\", "\\\\") + "'" for text in AWKWARD)
    return write(folder, f"{name}.g4", f"grammar {name}; s : ({literals}) '\\u0000' ;")


# A grammar with one defect of each kind.
FAULTY = """grammar G;
s : s | statment | 'a' | 'a' | dead helper | ~OTHER EOF ;
statement : 'x' below ;
below : 'y' ;
dead : 'd' dead ;
helper : 'h' ;
UNUSED : 'u' PART ; PART : 'p' ; OTHER : 'o' ; BLANK : ' ' -> skip ; fragment F : 'f' ;
"""


# A small language with lists, unreserved words, and statements inside expressions.
STRUCTURED = """grammar S;
top : commands imports? EOF ;
commands : command | commands ';' command ;
imports : name | imports ',' name ;
command : 'print' expr | 'copy' options ;
options : format header quote delimiter ;
format : 'format' name ;   header : 'header' ;   quote : 'quote' ;   delimiter : 'delimiter' ;
expr : expr '+' expr | call | index | 'fn' statement | name ;
call : name '(' arguments ')' ;
arguments : expr | arguments ',' expr ;
index : '[' expr ']' ;
statement : loop | branch | guard | give | fail ;
loop : 'while' expr statement ;
branch : 'if' expr statement ;
guard : 'try' statement 'catch' typeName ;
give : 'return' expr ;
fail : 'throw' expr ;
name : ID | nonReserved ;
typeName : ID | 'abort' ;
nonReserved : 'abort' | 'absent' | 'header' ;
ID : [a-z]+ ;
"""
