"""The three sections of a flex file: declarations, rules with their actions, and code."""

import re
from bisect import bisect_right
from dataclasses import dataclass

from grammardb.errors import GrammarError
from grammardb.grammar.scanning import INITIAL
from grammardb.notations.readers.common.source import Source
from grammardb.notations.readers.lexers.actions.code import COMMENT, QUOTED
from grammardb.notations.readers.lexers.flex.patterns import Parsed, Patterns

_LINE = re.compile(r"[^\n]*+\n?")
_BLANKS = re.compile(r"[ \t\r]*+")
_DEFINITION = re.compile(r"([A-Za-z_][-\w]*+)[ \t]++(?=\S)")
_STATES = re.compile(r"%([sSxX])[a-zA-Z]*+[ \t]([^\n]*)")
_BLOCK_END = re.compile(r"%\}")
_TOP_END = re.compile(r"^\}", re.MULTILINE)
_COMMENT = re.compile(COMMENT)
_CONDITIONS = re.compile(r"<(\*|[-\w]++(?:\s*+,\s*+[-\w]++)*+)>")
_SCOPE = re.compile(r"\s*+\{(?![-\w]++\})")
_CONTINUED = re.compile(r"\|[ \t\r]*+(?:/[*/][^\n]*+)?(?:\n|\Z)")
_IN_ACTION = re.compile(rf"{COMMENT}|{QUOTED}|[{{}}\n]")
_ANY_CASE = {"case-insensitive": True, "caseless": True, "case-sensitive": False, "caseful": False}


@dataclass
class WrittenRule:
    """A rule. It has no `parsed` pattern for `<<EOF>>`, and no `action` for `|`."""

    states: tuple[str, ...]
    parsed: Parsed | None
    action: str | None
    line: int
    pattern_text: str


class Sections:
    """A flex file, taken apart.

    Attributes:
        exclusive: For each start condition, whether it is exclusive.
        options: The words of its `%option` lines.
        code: Its C code outside the actions.
        rules: Its rules, with only the start conditions that are written.
    """

    def __init__(self, source: Source) -> None:
        self.exclusive = {INITIAL: False}
        self.options: list[str] = []
        self.code: list[str] = []
        self.rules: list[WrittenRule] = []
        self._source, self._text, self._place = source, source.text, 0
        self._lines = [0, *(match.end() for match in re.finditer("\n", source.text))]
        self._definitions: dict[str, int] = {}
        self._declarations()
        cases = [_ANY_CASE[option] for option in self.options if option in _ANY_CASE]
        flags = "i" if cases and cases[-1] else ""
        self._rules(Patterns(self._text, self._definitions, flags, self._fault))
        self.code.append(self._text[self._place :])

    def _fault(self, cause: str, place: int) -> GrammarError:
        line = bisect_right(self._lines, place)
        return self._source.error(cause, line, place - self._lines[line - 1] + 1)

    def _at(self, *texts: str) -> bool:
        return self._text.startswith(texts, self._place)

    def _match(self, regex: re.Pattern[str]) -> re.Match[str] | None:
        if match := regex.match(self._text, self._place):
            self._place = match.end()
        return match

    def _rest_of_line(self) -> str:
        start = self._place
        self._match(_LINE)
        return self._text[start : self._place]

    def _block(self, opener: str, end: re.Pattern[str]) -> str:
        start, match = self._place, end.search(self._text, self._place)
        if not match:
            raise self._fault(f"this '{opener}' is never closed; close it", start)
        self._place = match.end()
        self._rest_of_line()
        return self._text[start + len(opener) : match.start()]

    def _declarations(self) -> None:
        indented = []
        while not self._at("%%"):
            if self._place == len(self._text):
                raise self._fault("the scanner has no rules; put them after a line '%%'", 0)
            if self._at("%{"):
                self.code.append(self._block("%{", _BLOCK_END))
            elif self._at("%top"):
                self.code.append(self._block("%top", _TOP_END).lstrip(" \t{"))
            elif self._match(_COMMENT):
                continue
            elif self._at("%option"):
                self.options += self._rest_of_line().lower().split()[1:]
            elif states := self._match(_STATES):
                names = re.findall(r"[-\w]+", _COMMENT.sub(" ", states[2]))
                self.exclusive |= dict.fromkeys(names, states[1] in "xX")
            elif definition := self._match(_DEFINITION):
                self._definitions[definition[1]] = self._place
                self._rest_of_line()
            else:
                indented.append(self._rest_of_line())
        self.code.append("".join(indented))
        self._rest_of_line()

    def _rules(self, patterns: Patterns) -> None:
        scopes: list[tuple[tuple[str, ...], int]] = []
        while self._place < len(self._text) and not self._at("%%"):
            indented = self._at(" ", "\t")
            self._match(_BLANKS)
            start = self._place
            if self._at("%{"):
                self.code.append(self._block("%{", _BLOCK_END))
            elif self._at("/*", "//"):
                self._match(_COMMENT)
            elif scopes and self._at("}"):
                scopes.pop()
                self._place += 1
            elif self._at("\n") or start == len(self._text):
                self._rest_of_line()
            elif indented and not (scopes or self.rules):  # later, a rule may be indented
                self.code.append(self._rest_of_line())
            else:
                states = (*(scopes[-1][0] if scopes else ()), *(own := self._conditions()))
                states = tuple(dict.fromkeys(states))
                if own and self._match(_SCOPE):
                    scopes.append((states, start))
                else:
                    self._rule(patterns, states)
        if scopes:
            raise self._fault("this scope is never closed; add the '}'", scopes[-1][1])
        if self.rules and self.rules[-1].action is None:
            place = self._lines[self.rules[-1].line - 1]
            raise self._fault("no rule follows the action '|'; write the action here", place)
        self._rest_of_line()

    def _conditions(self) -> list[str]:
        match = self._match(_CONDITIONS)
        if not match:
            return []
        names = list(self.exclusive) if match[1] == "*" else re.findall(r"[-\w]+", match[1])
        for name in names:
            if name not in self.exclusive:
                cause = f"the start condition {name} is not declared; declare it with %s or %x"
                raise self._fault(cause, match.start())
        return names

    def _rule(self, patterns: Patterns, states: tuple[str, ...]) -> None:
        self._match(_BLANKS)
        start, line = self._place, bisect_right(self._lines, self._place)
        parsed = None if self._at("<<EOF>>") else patterns.read(self._place)
        self._place = parsed.end if parsed else self._place + len("<<EOF>>")
        text = self._text[start : self._place]
        self._match(_BLANKS)
        self.rules.append(WrittenRule(states, parsed, self._action(), line, text))

    def _action(self) -> str | None:
        if self._match(_CONTINUED):
            return None
        if self._at("%{"):
            return self._block("%{", _BLOCK_END)
        start, depth = self._place, 0
        self._place = len(self._text)
        for match in _IN_ACTION.finditer(self._text, start):
            depth += (match[0] == "{") - (match[0] == "}")
            if match[0] == "\n" and depth <= 0:
                self._place = match.end()
                break
        if depth > 0:
            raise self._fault("this action is never closed; add the '}'", start)
        return self._text[start : self._place]
