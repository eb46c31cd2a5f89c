"""The PEG notation of CPython's parser generator (PEP 617), with or without actions."""

import re
import token as python_tokens
from collections import Counter

from grammardb.grammar.codes import Code
from grammardb.grammar.constraints import Cut, Exclusion, Lookahead
from grammardb.grammar.expressions import (
    Choice,
    Constrained,
    Expr,
    Literal,
    Pattern,
    Prose,
    Ref,
    Sequence,
    children,
    choice,
    constrained,
    leaves,
    quantified,
    references,
    sequence,
)
from grammardb.grammar.model import Grammar, Rule, Token, with_body
from grammardb.grammar.render import render
from grammardb.notations.readers.common import escapes, host_code
from grammardb.notations.readers.common.cursor import Cursor, blanks
from grammardb.notations.readers.common.scoring import NO_MATCH, Score
from grammardb.notations.readers.common.source import Source
from grammardb.utils import digraph, limits

_START = "start"
_END = "ENDMARKER"
# A gather names its element twice, so gathers within gathers double at each level.
_MOST_GATHERED = limits.NODES // 10

_WORD = r"[^\W\d]\w*+"
_LINE_STRING = r"""'(?:[^'\\\n]|\\.)*+'|"(?:[^"\\\n]|\\.)*+\""""
_LONG_STRING = r"""'''(?:[^'\\]|\\(?s:.)|'(?!''))*+'''|\"\"\"(?:[^"\\]|\\(?s:.)|"(?!""))*+\"\"\""""
_ANY_STRING = f"{_LONG_STRING}|{_LINE_STRING}"
# A return type, with brackets up to five deep: [Optional[List[int]]].
_TYPE = r"\[(?:[^][\n']|" * 4 + r"\[[^][\n']*+\]" + r")*+\]" * 4
_HEAD = rf"({_WORD})[^\S\n]*+({_TYPE})?[^\S\n]*+(\(memo\))?[^\S\n]*+:(?![:=])"

_BLANK = blanks(r"#[^\n]*", r"\\\n")
_NAME = re.compile(_WORD)
_STRING = re.compile(_LINE_STRING)
_RULE_HEAD = re.compile(_HEAD)
_ITEM_NAME = re.compile(rf"{_WORD}[^\S\n]*+(?:{_TYPE})?[^\S\n]*+=")
_META = re.compile(rf"@{_WORD}(?:[^\S\n]*+(?:[rRuU]?(?:{_ANY_STRING})|{_WORD}))?")

# Neither an annotated assignment, nor a target of make with its recipe.
_HEAD_OF_LINE = re.compile(rf"^{_HEAD}(?! [^\s']++ = |.*+\n\t[^|\s])", re.MULTILINE)
_GRAMMAR_SIGN = re.compile(r"^[ \t]++\| | \| |'\S{1,20}'|\b(?:NAME|NUMBER)\b", re.MULTILINE)
_OWN_SIGN = re.compile(r"\bENDMARKER\b|(?<!\S)[&!]?'[^\s']{1,20}'(?![\w,])")
_FOREIGN_SIGN = re.compile(r"^%%|^[ \t]*+;$|(?<=[\w'\"] );$", re.MULTILINE)

# The tokens of Python's tokenizer. Those whose text depends on context have only a description.
_TOKENS: dict[str, Literal | Pattern | Prose] = {
    "NAME": Pattern(r"[A-Za-z_]\w*"),
    "NUMBER": Pattern(
        r"0[xX][0-9a-fA-F_]+|0[oO][0-7_]+|0[bB][01_]+"
        r"|(\d(_?\d)*(\.(\d(_?\d)*)?)?|\.\d(_?\d)*)([eE][-+]?\d+)?[jJ]?"
    ),
    "STRING": Pattern(r"""([rR][bB]?|[bB][rR]?|[uU])?('([^'\\\n]|\\.)*'|"([^"\\\n]|\\.)*")"""),
    "ASYNC": Literal("async"),
    "AWAIT": Literal("await"),
    _END: Prose("end of input"),
    "NEWLINE": Prose("end of a logical line"),
    "INDENT": Prose("deeper indentation"),
    "DEDENT": Prose("end of an indented block"),
    "OP": Prose("any operator"),
    "SOFT_KEYWORD": Prose("any soft keyword"),
    "TYPE_COMMENT": Prose("type comment"),
    **{
        f"{kind}STRING_{part}": Prose(f"{part.lower()} of {kind.lower()}-string")
        for kind in "FT"
        for part in ("START", "MIDDLE", "END")
    },
    **{
        python_tokens.tok_name[number]: Literal(text)
        for text, number in python_tokens.EXACT_TOKEN_TYPES.items()
    },
}


def read(source: Source) -> Grammar:
    parser = _Parser(source)
    rules = parser.rules()
    return Grammar(
        name="",
        format="",
        rules=tuple(rules.values()),
        tokens=_tokens(rules, parser.keywords),
        starts=_starts(rules),
    )


def detection_score(text: str) -> Score:
    """Score `name: …` lines, but only if most of the names are also used, as in a grammar."""
    heads = _HEAD_OF_LINE.findall(text)
    names = {name for name, _, _ in heads}
    mentions = Counter(_NAME.findall(text))
    mentions.subtract(name for name, _, _ in heads)
    used = sum(mentions[name] > 0 or name == _START for name in names)
    if 2 * used < len(heads) or 2 * len(_GRAMMAR_SIGN.findall(text)) < len(heads):
        return NO_MATCH
    if _FOREIGN_SIGN.search(text):
        return Score(len(heads) / 2)
    signs = len(_OWN_SIGN.findall(text)) + sum(bool(kind or memo) for _, kind, memo in heads)
    return Score(len(heads), signs + (_START in names))  # as in Lark, so that the extension decides


def _tokens(rules: dict[str, Rule], keywords: set[str]) -> tuple[Token, ...]:
    """Each of Python's tokens that the rules name, placed at its first use. NAME comes last."""
    tokens: dict[str, Token] = {}
    for rule in rules.values():
        for leaf in leaves(rule.body):
            if isinstance(leaf, Ref) and leaf.name in _TOKENS and leaf.name not in rules:
                token = Token(leaf.name, _TOKENS[leaf.name], rule.file, leaf.line)
                tokens.setdefault(leaf.name, token)
    reserved = keywords | {name.lower() for name in ("ASYNC", "AWAIT") if name in tokens}
    if reserved and "NAME" in tokens:
        words = Exclusion(choice(map(Literal, sorted(reserved))))
        tokens["NAME"] = with_body(tokens["NAME"], constrained(_TOKENS["NAME"], words))
    return tuple(sorted(tokens.values(), key=lambda token: token.name == "NAME"))


def _starts(rules: dict[str, Rule]) -> tuple[str, ...]:
    """`start`, or else, as in CPython, the unused rules that run to the end of input."""
    if _START in rules:
        return (_START,)
    users: dict[str, set[str]] = {name: set() for name in (*rules, _END)}
    for rule in rules.values():
        for name in references(rule.body):
            users.setdefault(name, set()).add(rule.name)
    ending = digraph.reachable(users, [_END])
    return tuple(name for name in rules if name in ending and not users[name])


def _is_cut(item: Expr) -> bool:
    return isinstance(item, Constrained) and isinstance(item.constraint, Cut) and not item.items


def _has_cut(alternative: Expr) -> bool:
    return any(map(_is_cut, (alternative, *children(alternative))))


def _nothing_ahead(line: int, negated: bool = False) -> Expr:
    """`&()`, which always holds, or `!()`, which never does."""
    return constrained(Sequence(line=line), Lookahead(Sequence(line=line), negated))


def _fenced(option: Expr) -> Expr:
    """Keep a group's alternatives from merging with those around it, which its cuts would reach."""
    if isinstance(option, Choice) and any(map(_has_cut, option.alternatives)):
        return sequence([option, _nothing_ahead(option.line)], option.line)
    return option


class _Parser:
    def __init__(self, source: Source) -> None:
        self.keywords: set[str] = set()  # the hard ones, which are in single quotes
        self._source = source
        self._cursor = Cursor(source, _BLANK)
        self._rule = ""
        self._gathered = 0
        self._order_noted = False

    def rules(self) -> dict[str, Rule]:
        cursor = self._cursor
        rules: dict[str, Rule] = {}
        while not cursor.at_end:
            if cursor.take(_META):
                continue
            line = cursor.line
            head = cursor.require(_RULE_HEAD, "a rule such as `name: items`")
            self._rule = name = head[1]
            if name in rules:
                message = f"as in pegen, this rule replaces '{name}' of line {rules[name].line}"
                self._source.warn(Code.SKIPPED_TEXT, line, message, name)
            if name.startswith("invalid_"):
                message = "this rule is tried only to report a syntax error"
                self._source.note(Code.PREDICATE, line, message, name)
            body = self._alternatives(top=True)
            if name.startswith("invalid_"):
                body = sequence([_nothing_ahead(body.line, negated=True), body], body.line)
            rules[name] = Rule(name, body, self._source.name, line)
        return rules

    def _alternatives(self, top: bool = False) -> Expr:
        line = self._cursor.line
        self._cursor.accept("|")
        options = [self._alternative(top)]
        while self._cursor.accept("|"):
            options.append(self._alternative(top))
        if len(options) > 1 and not self._order_noted:
            self._order_noted = True
            message = "alternatives are tried in order, here and below; the DMG allows any"
            self._source.note(Code.ORDERED_CHOICE, line, message, self._rule)
        if len(options) > 1:
            return choice(map(_fenced, options), line)
        if top or isinstance(options[0], Choice) or not _has_cut(options[0]):
            return choice(options, line)
        # A cut reaches no further than its group, which here has no other alternative.
        return sequence((item for item in children(options[0]) if not _is_cut(item)), line)

    def _alternative(self, top: bool) -> Expr:
        line = self._cursor.line
        items = []
        while not self._at_end_of_alternative(top):
            items.append(self._item())
        if not items:
            raise self._cursor.expected("a name, a string or a group")
        if self._cursor.at("{"):
            self._cursor.skip_code(host_code.PYTHON)
        return sequence(items, line)

    def _at_end_of_alternative(self, top: bool) -> bool:
        cursor = self._cursor
        if cursor.at_end or cursor.at("|", ")", "]", "{") or cursor.sees(_RULE_HEAD):
            return True
        # Outside brackets, a rule goes on only in lines that are indented.
        return top and cursor.text[cursor.position - 1] == "\n"

    def _item(self) -> Expr:
        cursor, line = self._cursor, self._cursor.line
        if cursor.accept("&&"):
            return constrained(self._atom(), Cut())
        if mark := cursor.accept("&", "!"):
            verb = "must" if mark == "&" else "must not"
            ahead = self._atom()
            message = f"{render(ahead)[:80]} {verb} follow here"
            self._source.note(Code.LOOKAHEAD, line, message, self._rule)
            return constrained(Sequence(line=line), Lookahead(ahead, negated=mark == "!"))
        if cursor.accept("~"):
            message = "after this cut, no other alternative is tried"
            self._source.note(Code.ORDERED_CHOICE, line, message, self._rule)
            return constrained(Sequence(line=line), Cut())
        if cursor.accept("$"):
            return Ref(_END, line)
        cursor.take(_ITEM_NAME)
        if cursor.at("["):
            return quantified(self._group("]"), "?")
        atom = self._atom()
        if cursor.accept("."):
            return self._gather(atom)
        return quantified(atom, mark) if (mark := cursor.accept("?", "*", "+")) else atom

    def _gather(self, separator: Expr) -> Expr:
        element = self._atom()
        self._gathered += sum(1 for _ in leaves(element))
        if self._gathered > _MOST_GATHERED:
            cause = f"gathers repeat more than {_MOST_GATHERED:,} symbols, the limit"
            raise self._cursor.error(f"{cause}; move a part to its own rule")
        self._cursor.expect("+", "to end a gather such as ','.item+")
        more = quantified(sequence([separator, element], separator.line), "*")
        return sequence([element, more], separator.line)

    def _atom(self) -> Expr:
        cursor, line = self._cursor, self._cursor.line
        if cursor.at("("):
            return self._group(")")
        if string := cursor.take(_STRING):
            try:
                text = escapes.whole(escapes.unescape(string[0][1:-1]))
            except ValueError as error:
                raise cursor.error(str(error), string.start()) from None
            if string[0].startswith("'") and _NAME.fullmatch(text):
                self.keywords.add(text)
            return Literal(text, line=line)
        return Ref(cursor.require(_NAME, "a name, a string or a group")[0], line)

    def _group(self, closing: str) -> Expr:
        cursor, line = self._cursor, self._cursor.line
        with cursor.nested():
            cursor.move_to(cursor.position + 1)
            body = self._alternatives()
        cursor.expect(closing, f"to close the bracket of line {line}")
        return body
