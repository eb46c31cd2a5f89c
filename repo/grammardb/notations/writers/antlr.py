"""One combined ANTLR 4 grammar, to be saved under the name in its header."""

from collections import Counter
from dataclasses import replace

from grammardb.analysis.left_calls import left_calls
from grammardb.analysis.nullability import Nullability
from grammardb.dmg.model import DMG
from grammardb.grammar.constraints import Precedence
from grammardb.grammar.dialects import ANTLR
from grammardb.grammar.expressions import (
    AnyExcept,
    CharSet,
    Choice,
    Expr,
    Leaf,
    Literal,
    Ref,
    Sequence,
    skeleton,
)
from grammardb.grammar.model import END_OF_INPUT, Token
from grammardb.grammar.render import escape, quote
from grammardb.notations.writers import left_recursion, lexicon, lowering, naming, nullable, starts
from grammardb.notations.writers.antlr_operators import order_operators
from grammardb.notations.writers.inlining import expand_inlined
from grammardb.notations.writers.layout import Style, page
from grammardb.notations.writers.losses import Warn
from grammardb.notations.writers.working import WorkingGrammar

_RESERVED = {
    *("catch", "channels", "finally", "fragment", "grammar", "import", "lexer", "locals", "mode"),
    *("options", "parser", "private", "protected", "public", "returns", "throws", "tokens"),
    *("DEFAULT_MODE", "DEFAULT_TOKEN_CHANNEL", "HIDDEN", "MAX_CHAR_VALUE", "MIN_CHAR_VALUE"),
    *("MORE", "SKIP", END_OF_INPUT),
}


def write(dmg: DMG, warn: Warn) -> str:
    work = WorkingGrammar(dmg, warn, in_rules=(Precedence,))
    expand_inlined(work, only_ranked=True)
    order_operators(work)
    any_case = 2 * sum(token.ignore_case for token in work.tokens.values()) > len(work.tokens)
    _prepare_tokens(work, any_case)
    lowering.unroll_counts(work)
    nullable.make_loops_nonempty(work)
    _remove_left_recursion(work)
    starts.implied_start(work)
    naming.rename(work, _rule_name, _token_name, _RESERVED)
    refused = [*_left_recursive(work.rules, True), *_left_recursive(work.definitions, False)]
    work.report("ANTLR will refuse the left recursion of", refused)
    style = Style(_leaf, lazy=True)
    name = naming.identifier(dmg.grammar.name or "Grammar").lstrip("_")
    return page(
        [f"grammar {name}{'_' if name in _RESERVED else ''};"],
        [_case_option(True)] if any_case else [],
        [f"tokens {{ {', '.join(work.bare_tokens)} }}"] if work.bare_tokens else [],
        [style.definition(f"{name} :", body, " ;") for name, body in work.rules.items()],
        [_token(work.tokens[name], x, style, any_case) for name, x in work.definitions.items()],
    )


def _prepare_tokens(work: WorkingGrammar, any_case: bool) -> None:
    native = work.source.dialect is ANTLR
    texts = Counter(token.literal.text for token in work.tokens.values() if token.literal)

    def needs_token(leaf: Leaf) -> bool:
        if isinstance(leaf, Literal):
            cased = leaf.text.lower() != leaf.text.upper()
            return texts[leaf.text] > 1 or (cased and leaf.ignore_case != any_case)
        return not (isinstance(leaf, AnyExcept) and all(map(is_token, leaf.excluded)))

    def is_token(expr: Expr) -> bool:
        return isinstance(expr, Literal) or (isinstance(expr, Ref) and expr.name in work.tokens)

    lexicon.skip_blanks(work)
    lexicon.name_leaves(work, needs_token)
    lexicon.plain_definitions(work, lambda x: native and isinstance(x, CharSet | AnyExcept))
    lexicon.spell_case(work)
    lexicon.report_modes(work)
    _define_emitted(work)
    if work.source.scannerless:
        work.warn("the source has no lexer; where its terminals overlap, ANTLR's picks only one")


def _define_emitted(work: WorkingGrammar) -> None:
    """Define the tokens that `type(…)` emits, as a combined grammar requires.

    They come last, so that they never match by themselves.
    """
    for name in work.definitions:
        emitted = work.tokens[name].emits
        if emitted in work.tokens and not work.tokens[emitted].body:
            work.tokens[emitted] = replace(work.tokens.pop(emitted), body=Ref(name))


def _remove_left_recursion(work: WorkingGrammar) -> None:
    """Rewrite the left recursion that ANTLR cannot, and leave it the rest."""
    rules = left_recursion.remove(work, dict(work.rules), set(_left_recursive(work.rules, True)))
    work.report("rewritten for ANTLR, so with other trees and without precedence", rules)
    left_recursion.remove(work, work.definitions)


def _left_recursive(bodies: dict[str, Expr], direct_is_fine: bool) -> list[str]:
    """List left recursion that ANTLR rejects: all but `e : e x | y` with x not nullable."""
    bare = {name: skeleton(body) for name, body in bodies.items()}
    calls = left_calls(bare, Nullability(bare), rewritten=direct_is_fine)
    on_cycles = lexicon.on_cycles(calls)
    return [name for name in bodies if name in on_cycles]


def _token(token: Token, body: Expr, style: Style, any_case: bool) -> str:
    own_case = token.literal.ignore_case if token.literal else token.ignore_case
    option = "" if own_case == any_case else f" {_case_option(own_case)}"
    head = f"{'fragment ' if token.fragment else ''}{token.name}{option} :"
    if not (commands := _commands(token)):
        return style.definition(head, body, " ;")
    # Commands belong to one alternative, so several need a group.
    return style.definition(head, Sequence((body,)), f" -> {', '.join(commands)} ;")


def _commands(token: Token) -> list[str]:
    """List a token's lexer commands, without the modes and channels that need a lexer grammar."""
    if token.fragment:
        return []
    if token.skipped:
        return ["skip" if "skip" in dict(token.commands) else "channel(HIDDEN)"]
    if token.emits is None:
        return ["more"]
    return [] if token.emits == token.name else [f"type({token.emits})"]


def _case_option(any_case: bool) -> str:
    return f"options {{ caseInsensitive = {str(any_case).lower()}; }}"


def _rule_name(name: str) -> str:
    plain = naming.identifier(name).lstrip("_")
    return plain.lower() if plain.isupper() else plain[0].lower() + plain[1:]


def _token_name(name: str) -> str:
    plain = naming.identifier(name).lstrip("_")
    return plain if plain[0].isupper() else naming.upper_snake_case(plain)


def _leaf(leaf: Leaf) -> str:
    match leaf:
        case Literal(text):
            return quote(text)
        case CharSet((), True, ()) | AnyExcept(()):
            return "."
        case CharSet(ranges, negated, classes):
            spans = ("-".join(escape(chr(c), "]-") for c in dict.fromkeys(r)) for r in ranges)
            return f"{'~' if negated else ''}[{''.join(spans)}{''.join(classes)}]"
        case AnyExcept(excluded):
            inner = Style(_leaf).text(Choice(excluded))
            return f"~({inner})" if excluded[1:] else f"~{inner}"
    assert isinstance(leaf, Ref)
    return leaf.name
