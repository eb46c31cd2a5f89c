"""`parse` and `ambiguity`: finding the trees of a text."""

import math
from functools import partial
from typing import Annotated

import typer

import grammardb
from grammardb_cli import access
from grammardb_cli.access import Format, FromRule, Lexemes, Lexers, Precedence, Ref
from grammardb_cli.display import terminal
from grammardb_cli.display.output import Csv, Json, Output
from grammardb_cli.display.tree_text import TREE_COLUMNS, print_tree, rejection, tree_row
from grammardb_cli.files import Text, TextFile, input_text

app = typer.Typer()

_DEFAULT_TREES = 2
_LONGEST_SHOWN = 2000


@app.command()
def parse(
    context: typer.Context,
    ref: Ref,
    file: TextFile = None,
    text: Text = None,
    tokens: Annotated[
        bool, typer.Option("--tokens", help="Read token names separated by white space.")
    ] = False,
    trees: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="Trees to show. Default: 2, or 0 for a long text."),
    ] = None,
    rule: FromRule = None,
    lexemes: Lexemes = None,
    precedence: Precedence = True,
    format: Format = None,
    lexers: Lexers = None,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Parse a text, count its trees, and show the first.

    Example: grammardb parse sum --text 1+1+a
    """
    output, given = Output(json, csv), input_text(file, text)
    dmg = access.dmg(context, ref, format, lexers=lexers)
    new_parser = partial(grammardb.Parser, dmg, rule=rule, lexemes=access.lexemes(lexemes))
    run = grammardb.Parser.parse_tokens if tokens else grammardb.Parser.parse
    parser = new_parser(precedence=precedence)
    result = run(parser, given)
    if trees is None:
        trees = _DEFAULT_TREES if len(given) < _LONGEST_SHOWN else 0
    shown = result.tads(trees)
    if not output.is_text:
        fields = ("accepted", "trees", "line", "column", "found", "expected")
        row = {name: getattr(result, name) for name in fields}
        output.rows([row | {"caveats": parser.caveats, "tads": list(map(tree_row, shown))}])
    elif result.accepted:
        print(f"Accepted, with {_how_many(result.trees)}.")
        for number, tree in enumerate(shown, 1):
            print(terminal.paint(f"\nTree {number}", "bold") if result.trees > 1 else "")
            print_tree(tree)
    else:
        terminal.complain(str(rejection(result, file, "" if tokens else given)))
        if parser.restricts and run(new_parser(precedence=False), given).accepted:
            terminal.tell(
                "The rules alone allow this text, as --no-precedence shows. Precedence, a "
                "conflict, a lookahead, an exception or the order of alternatives rules it out."
            )
    if parser.caveats:
        output.summary(f"The grammar uses {'; '.join(parser.caveats)}.")
    if not result.accepted:
        raise typer.Exit(1)


def _how_many(trees: int | float) -> str:
    if trees == math.inf:
        return "infinitely many trees, since a rule derives itself"
    digits = len(str(trees)) - 1
    return terminal.counted(int(trees), "tree") if digits < 30 else f"at least 10^{digits} trees"


@app.command()
def ambiguity(
    context: typer.Context,
    ref: Ref,
    rule: FromRule = None,
    tries: Annotated[int, typer.Option(min=1, metavar="N", help="Sentences to try.")] = 600,
    seed: Annotated[int, typer.Option(metavar="SEED", help="The random seed.")] = 0,
    precedence: Precedence = True,
    format: Format = None,
    lexers: Lexers = None,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Search for a sentence with two parse trees.

    Example: grammardb ambiguity Calc
    """
    output, dmg = Output(json, csv), access.dmg(context, ref, format, lexers=lexers)
    trees = (
        grammardb.find_ambiguity(dmg, rule=rule, tries=tries, seed=seed, precedence=precedence)
        or ()
    )
    if not output.is_text:
        output.rows([tree_row(tree) for tree in trees], columns=TREE_COLUMNS)
    else:
        for number, tree in enumerate(trees, 1):
            print(terminal.paint(terminal.plain(f"Tree {number} of {tree.text or 'ε'}"), "bold"))
            print_tree(tree)
    if not trees:
        terminal.tell(
            f"No sentence with two trees was found in up to {tries:,} tries. That proves nothing: "
            "a longer or rarer one may have two."
        )
        return
    if caveats := grammardb.Parser(dmg, precedence=precedence).caveats:
        terminal.tell(f"The grammar uses {'; '.join(caveats)}.")
    raise typer.Exit(1)
