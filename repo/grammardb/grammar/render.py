"""Expressions as text for people, in one EBNF whatever notation they came from."""

from grammardb.grammar.constraints import (
    Atomic,
    Constraint,
    Cut,
    Exclusion,
    Immediate,
    Lookahead,
    Precedence,
    Predicate,
    Priority,
)
from grammardb.grammar.expressions import (
    EMPTY,
    QUANTIFIERS,
    AnyExcept,
    CharSet,
    Choice,
    Constrained,
    Expr,
    Leaf,
    Literal,
    Pattern,
    Prose,
    Ref,
    Repeat,
    Sequence,
    alternatives,
    leaves,
    operands,
    sequence,
)

Span = tuple[int, int]

_COMPOUNDS = (Sequence, Choice, Repeat)
_ESCAPES = {"\n": r"\n", "\r": r"\r", "\t": r"\t", "\\": "\\\\"}
_SUFFIXES = {bounds: mark for mark, bounds in QUANTIFIERS.items()}


def render(expr: Expr) -> str:
    """One line of text.

    >>> from grammardb.grammar.expressions import quantified, sequence
    >>> render(sequence([Literal("if"), quantified(Ref("clause"), "+")]))
    "'if' clause+"
    """
    page = _Page()
    page.write(expr)
    return page.text


def render_definition(body: Expr) -> tuple[str, list[Span]]:
    """A rule's alternatives, one a line, and where each of its leaves stands in that text."""
    page = _Page()
    for index, alternative in enumerate(alternatives(body)):
        page.write(alternative, "\n" if index else "")
    return page.text, page.spans


def render_leaves(expr: Expr) -> tuple[str, list[tuple[Leaf, Span, Expr | None]]]:
    """One line of text, and where each leaf stands in it, including those of `operands`.

    A leaf of an operand comes with the outermost lookahead, exception or `~X` that holds it.
    """
    page = _Page()
    page.write(expr)
    text = page.text
    placed: list[tuple[Leaf, Span, Expr | None]] = [
        (leaf, span, None) for leaf, span in zip(leaves(expr), page.spans, strict=True)
    ]
    for holder, operator in page.holders:
        at = operator + 1
        for operand in operands(holder):
            shown, inner = render_leaves(operand)
            at = text.index(shown, at)
            placed += [(leaf, (at + start, at + end), holder) for leaf, (start, end), _ in inner]
            at += len(shown)
    return text, placed


def escape(text: str, special: str = "") -> str:
    """Put a backslash before `special` characters, and write invisible ones as escapes."""
    if text.isalnum() or (text.isprintable() and set(text).isdisjoint(special + "\\")):
        return text
    return "".join(_escape_character(character, special) for character in text)


def quote(text: str) -> str:
    return "'" + escape(text, "'") + "'"


def suffix(expr: Repeat) -> str:
    """The quantifier of a repetition, such as `*` or `{2,5}`."""
    least, most = expr.least, expr.most
    if (mark := _SUFFIXES.get((least, most))) is None:
        mark = f"{{{least}}}" if least == most else f"{{{least},{most or ''}}}"
    return mark if expr.greedy else f"{mark}?"


def _escape_character(character: str, special: str) -> str:
    if character in special:
        return "\\" + character
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character.isprintable():
        return character
    code = ord(character)
    return f"\\u{code:04X}" if code <= 0xFFFF else f"\\u{{{code:X}}}"


def describe(constraint: Constraint) -> str:
    """A constraint as it is shown after the part that it is about.

    >>> describe(Lookahead(Literal("else"), negated=True))
    "!'else'"
    """
    match constraint:
        case Lookahead(expr, False, int(limit)):
            return f"LOOKAHEAD({limit})" if expr == EMPTY else f"&{_operand(expr)}[:{limit}]"
        case Lookahead(expr, negated):
            return ("!" if negated else "&") + _operand(expr)
        case Exclusion(expr):
            return f"- {_operand(expr)}"
        case Predicate(text):
            return f"{{{escape(text)}}}?"
        case Precedence(level, associativity, name):
            shown = quote(name) if name and not level else level
            return f"%{'prec' if associativity == 'none' else associativity}({shown})"
        case Priority(value):
            return f"%priority({value})"
        case Cut():
            return "%cut"
        case Atomic(negated):
            return "%non-atomic" if negated else "%atomic"
        case Immediate():
            return "%immediate"


def _operand(expr: Expr) -> str:
    return f"({render(expr)})" if isinstance(expr, Sequence | Choice) else render(expr)


def _leaf(leaf: Leaf) -> str:
    if isinstance(leaf, Ref):
        name = leaf.name
        return f"<{escape(name)}>" if " " in name or not name.isprintable() else name
    if isinstance(leaf, Literal):
        return quote(leaf.text)
    match leaf:
        case CharSet(ranges, negated, classes):
            spans = (
                "-".join(escape(chr(code), "]-") for code in dict.fromkeys(bounds))
                for bounds in ranges
            )
            return f"{'~' if negated else ''}[{''.join(spans)}{''.join(classes)}]"
        case Pattern(regex, flags):
            shown = "".join(c if c.isprintable() else _escape_character(c, "") for c in regex)
            return f"/{shown}/{flags}"
        case AnyExcept(excluded):
            inner = " | ".join(map(render, excluded))
            return "." if not excluded else f"~{inner}" if len(excluded) == 1 else f"~({inner})"
        case Prose(text):
            return f"«{escape(text)}»"


class _Page:
    def __init__(self) -> None:
        self.spans: list[Span] = []
        self.holders: list[tuple[Expr, int]] = []  # what may have operands, and where it stands
        self._parts: list[str] = []
        self._length = 0

    @property
    def text(self) -> str:
        return "".join(self._parts)

    def add(self, text: str) -> None:
        self._parts.append(text)
        self._length += len(text)

    def write(self, expr: Expr, before: str = "") -> None:
        """Write an expression, after a separator or an opening bracket."""
        if type(expr) is Ref or not isinstance(expr, _COMPOUNDS):
            text, start = _leaf(expr), self._length + len(before)
            if type(expr) is AnyExcept:
                self.holders.append((expr, start))
            self._parts += before, text
            self._length = start + len(text)
            self.spans.append((start, self._length))
        elif type(expr) is Constrained:
            if expr.items:
                item = sequence(expr.items)
                self._write_part(item, before, isinstance(item, Choice))
                before = " "
            self.holders.append((expr, self._length + len(before)))
            self.add(before + describe(expr.constraint))
        elif isinstance(expr, Sequence):
            if not expr.items:
                self.add(f"{before}ε")
            for item in expr.items:
                if type(item) is Choice or (type(item) is Constrained and item.items):
                    self._write_part(item, before, True)
                else:
                    self.write(item, before)
                before = " "
        elif isinstance(expr, Repeat):
            self._write_part(expr.item, before, isinstance(expr.item, _COMPOUNDS))
            self.add(suffix(expr))
        else:
            self.add(before)
            before = ""
            for alternative in expr.alternatives:
                self.write(alternative, before)
                before = " | "

    def _write_part(self, expr: Expr, before: str, bracket: bool) -> None:
        self.write(expr, f"{before}(" if bracket else before)
        if bracket:
            self.add(")")
