"""The syntax of one `.g4` file."""

import re
from dataclasses import dataclass, field

from grammardb.grammar.codes import Code
from grammardb.grammar.constraints import Predicate
from grammardb.grammar.expressions import (
    EMPTY,
    AnyExcept,
    CharSet,
    Expr,
    Literal,
    Ref,
    Sequence,
    alternatives,
    choice,
    constrained,
    quantified,
    sequence,
)
from grammardb.grammar.model import DEFAULT_MODE, Rule, Token
from grammardb.notations.readers.antlr.operators import with_precedence
from grammardb.notations.readers.common import escapes
from grammardb.notations.readers.common.cursor import C_COMMENT, Cursor, blanks
from grammardb.notations.readers.common.source import Source

Commands = tuple[tuple[str, str], ...]

_BLANK = blanks(C_COMMENT)
_ID = r"[^\W\d][\w\u00B7\u0300-\u036F\u203F\u2040]*+"
_NAME = re.compile(_ID)
_KIND = re.compile(r"(lexer|parser)\b")
_FIRST_WORD = re.compile(f"(?>{_BLANK.pattern}){_KIND.pattern}")
_GRAMMAR = re.compile(r"grammar\b")
_SECTION = re.compile(rf"(options|tokens|channels)(?={_BLANK.pattern}\{{)|(import|mode)\b")
# Before anything but a name, such a word is itself the name of a rule.
_MODIFIER = re.compile(
    rf"(fragment|public|private|protected)\b(?={_BLANK.pattern}(?!(?:returns|locals)\b){_ID})"
)
_CLAUSE = re.compile(r"(returns|locals|throws)\b")
_HANDLER = re.compile(r"(catch|finally)\b")
_OPTIONS = re.compile(rf"options(?={_BLANK.pattern}\{{)")
_STRING = re.compile(r"'((?:[^'\\\n]|\\.)*+)'")
_SET = re.compile(r"\[((?:[^\]\\\n]|\\.)*+)\]")
_VALUE = re.compile(rf"""[\w.]+|{_STRING.pattern}|"(?:[^"\\\n]|\\.)*+\"""")
# A name, perhaps with a label, and without arguments.
_PLAIN_NAME = re.compile(
    rf"(?:{_ID}{_BLANK.pattern}\+?={_BLANK.pattern})?+({_ID})(?!(?>{_BLANK.pattern})\[)"
)
# A name or a literal, perhaps with a greedy quantifier, but no escape, label, option or range.
_PLAIN_ELEMENT = re.compile(
    rf"(?:({_ID})|'([^'\\\n\ud800-\udfff]++)')(?>{_BLANK.pattern})"
    rf"(?:([?*+])(?>{_BLANK.pattern}))?+(?![=<\[.?*+])"
)
_QUANTIFIER = re.compile(rf"([?*+]){_BLANK.pattern}(\?)?")


@dataclass
class File:
    """What one file says, before its imports are followed."""

    source: Source
    kind: str = "combined"
    name: str = ""
    options: dict[str, tuple[str, int]] = field(default_factory=dict)
    imports: list[tuple[str, int]] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    tokens: list[Token] = field(default_factory=list)
    declared: list[Token] = field(default_factory=list)
    # The tokens that an action skips under some condition.
    sometimes_skipped: set[str] = field(default_factory=set)

    @property
    def ignore_case(self) -> bool:
        return self.options.get("caseInsensitive", ("false", 0))[0] == "true"


def kind_of(source: Source) -> str:
    """`lexer`, `parser` or `combined`."""
    kind = _FIRST_WORD.match(source.text)
    return kind[1] if kind else "combined"


def parse(source: Source, ignore_case: bool = False) -> File:
    """Read a file. An imported one has the `ignore_case` of the grammar that imports it."""
    return Parser(source, ignore_case).file()


class Parser:
    """Reads ANTLR 4. The reader of ANTLR 3 overrides the methods for what differs there."""

    def __init__(self, source: Source, ignore_case: bool) -> None:
        self._cursor = Cursor(source, _BLANK)
        self._source = source
        self._file = File(source)
        self._inherited_case = ignore_case
        self._mode = DEFAULT_MODE
        self._defined: dict[str, int] = {}
        self._rule = ""
        self._in_token = False
        self._ended_in_block = False  # of the last element that was read

    def file(self) -> File:
        cursor, file = self._cursor, self._file
        if kind := cursor.take(_KIND):
            file.kind = kind[1]
        cursor.require(_GRAMMAR, "a header such as 'grammar Name;'")
        file.name = self._name("the grammar's name")
        cursor.expect(";", "after the grammar's name")
        while not cursor.at_end:
            if cursor.at("@"):
                self._named_action()
            else:
                self._declaration()
        return file

    def _declaration(self) -> None:
        if section := self._cursor.take(_SECTION):
            self._section(section[0])
        else:
            self._definition()

    def _section(self, keyword: str) -> None:
        cursor = self._cursor
        if keyword == "options":
            self._file.options |= self._options()
        elif keyword == "mode":
            self._mode = self._name("the mode's name")
            cursor.expect(";", "after the mode's name")
        elif keyword == "import":
            while True:
                line, name = cursor.line, self._name("a grammar to import")
                self._file.imports.append((self._name() if cursor.accept("=") else name, line))
                if not cursor.accept(","):
                    break
            cursor.expect(";", "after the imports")
        else:
            cursor.expect("{")
            while not cursor.accept("}"):
                line, name = cursor.line, self._name(f"a name or '}}' in {keyword}")
                if keyword == "tokens":
                    self._file.declared.append(Token(name, None, self._source.name, line))
                cursor.accept(",", ";")

    def _options(self) -> dict[str, tuple[str, int]]:
        cursor, options = self._cursor, {}
        cursor.expect("{")
        while not cursor.accept("}"):
            line, name = cursor.line, self._name("an option or '}'")
            cursor.expect("=", f"after the option {name}")
            options[name] = (self._value(), line)
            cursor.expect(";", f"after the option {name}")
        return options

    def _element_options(self) -> dict[str, str]:
        cursor, options = self._cursor, {}
        if cursor.accept("<"):
            while not cursor.accept(">"):
                name = cursor.require(_VALUE, "an option or '>'")[0]
                options[name] = self._value() if cursor.accept("=") else ""
                cursor.accept(",", ";")
        return options

    def _value(self) -> str:
        if self._cursor.at("{"):
            return self._code()
        return self._cursor.require(_VALUE, "a value")[0].strip("'\"")

    def _named_action(self) -> str:
        self._cursor.expect("@")
        self._name()
        if self._cursor.accept("::"):
            self._name()
        return self._code()

    def _definition(self) -> None:
        cursor = self._cursor
        fragment = False
        while modifier := cursor.take(_MODIFIER):
            fragment |= modifier[1] == "fragment"
        start, line = cursor.position, cursor.line
        self._rule = name = self._name("a rule")
        self._in_token = name[0].isupper()
        if name in self._defined:
            cause = f"'{name}' is already defined at line {self._defined[name]}; remove one"
            raise cursor.error(cause, start)
        self._defined[name] = line
        options = self._prequel()
        cursor.expect(":", f"after the name of rule '{name}'")
        if self._in_token:
            self._token(line, fragment, options)
        else:
            self._file.rules.append(Rule(name, self._rule_body(), self._source.name, line))
        cursor.expect(";", f"to end rule '{name}' of line {line}")
        while cursor.take(_HANDLER):
            if cursor.at("["):
                self._arguments()
            self._code()

    @property
    def _ignore_case(self) -> bool:
        return self._inherited_case or self._file.ignore_case

    def _prequel(self) -> dict[str, tuple[str, int]]:
        """Pass what stands between a rule's name and its colon, and return the options."""
        cursor = self._cursor
        options: dict[str, tuple[str, int]] = {}
        while not cursor.at(":"):
            if cursor.at("["):
                self._arguments()
            elif cursor.at("@"):
                self._named_action()
            elif cursor.take(_OPTIONS):
                options |= self._options()
            elif clause := cursor.take(_CLAUSE):
                while clause[1] == "throws" and cursor.take(_VALUE) and cursor.accept(","):
                    pass
            else:
                break
        return options

    def _token(self, line: int, fragment: bool, options: dict[str, tuple[str, int]]) -> None:
        """Alternatives with different commands become definitions of their own."""
        own_case = options.get("caseInsensitive")
        ignore_case = own_case[0] == "true" if own_case else self._ignore_case
        bodies: dict[Commands, list[Expr]] = {}
        while True:
            body = self._alternative()
            bodies.setdefault(self._commands(), []).append(body)
            if not self._cursor.accept("|"):
                break
        for index, (commands, same) in enumerate(bodies.items()):
            name = f"{self._rule}.{index}" if index else self._rule
            if index and "type" not in dict(commands):
                commands = (*commands, ("type", self._rule))
            body, file = choice(same, line), self._source.name
            token = Token(name, body, file, line, fragment, ignore_case, self._mode, commands)
            self._file.tokens.append(token)

    def _commands(self) -> Commands:
        cursor, commands = self._cursor, []
        separator = "->"
        while cursor.accept(separator):
            name, argument = self._name("a lexer command"), ""
            if cursor.accept("("):
                argument = cursor.require(_VALUE, f"the argument of {name}")[0]
                cursor.expect(")")
            # ANTLR takes `Channel` for `channel`, and so on.
            commands.append((name[0].lower() + name[1:], argument))
            separator = ","
        return tuple(commands)

    def _rule_body(self) -> Expr:
        cursor = self._cursor
        line, right, grouped, may_recur = cursor.line, set(), set(), False
        options: list[Expr] = []
        while not options or cursor.accept("|"):
            start = cursor.line
            if cursor.at("<") and self._element_options().get("assoc") == "right":
                right.add(len(options))
            begin = cursor.position
            options.append(self._alternative(start))
            if self._rule in cursor.text[begin : cursor.position]:
                may_recur = True
                first = _PLAIN_NAME.match(cursor.text, begin)
                if not first or first[1] != self._rule:
                    self._note_hidden_recursion(options[-1], start)
            if self._ended_in_block:
                grouped.add(len(options) - 1)
        if may_recur:
            options = with_precedence(self._rule, options, right, grouped)
        return choice(options, line)

    def _note_hidden_recursion(self, option: Expr, line: int) -> None:
        """Groups and actions leave no trace in a body, but ANTLR rewrites no recursion in them."""
        for way in alternatives(option):
            first = way.items[0] if isinstance(way, Sequence) and way.items else way
            if isinstance(first, Ref) and first.name == self._rule:
                message = "it calls itself first, in a group, after an action or with arguments"
                self._source.note(Code.LEFT_RECURSION, line, message, self._rule)
                return

    def _choice(self) -> Expr:
        line, options = self._cursor.line, [self._alternative()]
        while self._cursor.accept("|"):
            options.append(self._alternative())
        return choice(options, line)

    def _alternative(self, line: int = 0) -> Expr:
        cursor = self._cursor
        line = line or cursor.line
        if cursor.at("<"):
            self._element_options()
        items = self._plain_elements()
        while not cursor.at("|", ")", ";"):
            if cursor.at("{"):
                items.append(self._action())
            elif (element := self._element()) is not None:
                items.append(element)
            else:
                return sequence(items, line, self._ending())
            items += self._plain_elements()
        return sequence(items, line)

    def _plain_elements(self) -> list[Expr]:
        """Read a run of the commonest elements, each in one step, as `_element` would."""
        cursor = self._cursor
        elements: list[Expr] = []
        while plain := _PLAIN_ELEMENT.match(cursor.text, cursor.position):
            name, text, quantifier = plain.groups()
            atom = Ref(name, cursor.line) if name else self._literal(text, cursor.line)
            elements.append(quantified(atom, quantifier) if quantifier else atom)
            cursor.position = plain.end()
            self._ended_in_block = False
        return elements

    def _ending(self) -> str | None:
        """Pass what follows the elements of an alternative, and return its label."""
        return self._name("a label") if self._cursor.accept("#") else None

    def _action(self) -> Expr:
        """Read an action, which adds nothing to the rule, or a predicate."""
        line, code = self._cursor.line, self._cursor.skip_code()
        read = self._predicate(code, line) if self._cursor.accept("?") else Sequence(line=line)
        self._element_options()
        return read

    def _predicate(self, code: str, line: int) -> Expr:
        code = " ".join(code.split())
        message = f"the predicate {{{code[:80]}}}? is taken as true"
        self._source.note(Code.PREDICATE, line, message, self._rule)
        return constrained(Sequence(line=line), Predicate(code))

    def _element(self) -> Expr | None:
        cursor = self._cursor
        atom = self._atom()
        if isinstance(atom, Ref) and cursor.accept("=", "+="):
            atom = self._required_atom(f"an element after the label {atom.name}")
        if atom is not None and (mark := cursor.take(_QUANTIFIER)):
            if atom == EMPTY and mark[1] != "?":
                message = "a loop repeats nothing but actions"  # and so leaves no trace in the body
                self._source.note(Code.EMPTY_LOOP, atom.line, message, self._rule)
            return quantified(atom, mark[1], greedy=not mark[2])
        return atom

    def _required_atom(self, what: str) -> Expr:
        if (atom := self._atom()) is None:
            raise self._cursor.expected(what)
        return atom

    def _atom(self) -> Expr | None:
        cursor = self._cursor
        start, line = cursor.position, cursor.line
        atom: Expr
        if name := cursor.take(_NAME):
            atom = Ref(name[0], line)
            if cursor.at("[") and not self._in_token:
                self._arguments()
        elif cursor.at("'") or (cursor.at("[") and self._in_token):
            try:
                atom = self._characters(line)
            except ValueError as error:
                raise cursor.error(str(error), start) from None
        elif cursor.accept("("):
            with cursor.nested():
                atom = self._block(line)
        elif cursor.accept("~"):
            with cursor.nested():
                atom = AnyExcept(alternatives(self._required_atom("a set after '~'")), line)
        elif cursor.accept("."):
            atom = AnyExcept((), line)
        else:
            return None
        self._ended_in_block = self._source.text[start] == "("
        if cursor.at("<"):
            self._element_options()
        return atom

    def _block(self, line: int) -> Expr:
        cursor = self._cursor
        if cursor.at("@", ":") or cursor.sees(_OPTIONS):
            self._prequel()
            cursor.expect(":", "after the block's options")
        body = self._choice()
        cursor.expect(")", f"to close the '(' of line {line}")
        return body

    def _characters(self, line: int) -> Expr:
        cursor = self._cursor
        if cursor.at("["):
            return escapes.char_set(cursor.require(_SET, "a set that ends in ']'")[1], line)
        text = self._string()
        if cursor.accept(".."):
            return CharSet((escapes.char_range(text, self._string()),), line=line)
        if not text:
            raise ValueError("a literal cannot be empty; leave the alternative empty instead")
        if escapes.has_surrogate(text):
            # Half of a UTF-16 pair is no text that a database could store as a name.
            return sequence((CharSet(((ord(c), ord(c)),), line=line) for c in text), line)
        return self._literal(text, line)

    def _literal(self, text: str, line: int) -> Literal:
        return Literal(text, not self._in_token and self._ignore_case, line)

    def _string(self) -> str:
        return escapes.unescape(self._cursor.require(_STRING, "a literal on one line")[1])

    def _name(self, what: str = "a name") -> str:
        return self._cursor.require(_NAME, what)[0]

    def _arguments(self) -> None:
        self._cursor.skip_code()

    def _code(self) -> str:
        if not self._cursor.at("{"):
            raise self._cursor.expected("'{'")
        return self._cursor.skip_code()
