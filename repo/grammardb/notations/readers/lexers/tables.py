"""Keyword tables in any language: entries that pair a quoted word with a token's name."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from grammardb.grammar.model import Grammar
from grammardb.notations.readers.common.source import Source
from grammardb.notations.readers.lexers.model import Lexicon, TableEntry
from grammardb.notations.readers.lexers.program import NAME, Program
from grammardb.notations.readers.lexers.rows import Form, Row, rows_of
from grammardb.notations.readers.lexers.survey import may_have_table
from grammardb.notations.readers.lexers.token_names import Prefixes, TokenNames

_LEAST_AMONG_ACTIONS = 4
_HEADING = 300  # characters in which a file says what it is for
_SMALL = 25
_NEAR = 8  # lines between a lookup and the call that folds its case
_WORD = re.compile(r"[^\W\d][\w-]*")
_OPERATOR = re.compile(r"(?!%%)[^\w\s'`]+")
_SPELLING = re.compile(r"\S+|[A-Z_]+(?: [A-Z_]+){1,3}")
_DESCRIPTION = re.compile(r"<\w.*>|(['`]).+['`]|.*%[-.\d]*[sdcuxv]\b.*|\w+:")
_SIGN_NAME = re.compile(r"comma|semicolon|colon|[lr]_?(?:paren|brace|brack|bracket)", re.IGNORECASE)
# What nobody spells out in a program, so that a table which has it lists names, not keywords.
_CLASS_NAME = re.compile(
    r"(?:[a-z]{1,5}_)?(?:id|ident|identifier|eof|illegal|ws|whitespace|newline|[ifs]const"
    rf"|{_SIGN_NAME.pattern}|\w+_(?:literal|lit))",
    re.IGNORECASE,
)
_IDENTIFIER = re.compile(r"(?:(?:t|tk|tok|token)_?)?(?:id|ident|identifier)", re.IGNORECASE)
_VALUE_NAME = re.compile(r"string|number|integer|comment|regex|(?:bad|bound|duration)\w+", re.I)
_FOR_DISPLAY = re.compile(r"tok(?:en)?_?(?:name|str|desc)|display|debug|describe", re.IGNORECASE)
_FOLDS_CASE = re.compile(
    r"casecmp|strn?icmp|to_?(?:ascii_)?(?:lower|upper)|(?:lower|upper|down|up|ignore|no)_?case"
    r"|ignore_ascii_case|case_?(?:fold|insensitive)|equalfold|^(?:lower|upper)$",
    re.IGNORECASE,
)
_GPERF_MARK = re.compile(r"^%%[ \t]*$", re.MULTILINE)
_GPERF_ROW = re.compile(r'("(?:[^"\\]|\\.)*"|[^\s,#%"][^\s,]*)\s*,(.*)')


def read_table(source: Source, grammar: Grammar) -> Lexicon:
    """Read a file that holds keyword tables, and refuse one that has no usable entry."""
    entries = table_entries(source, grammar)
    if not entries:
        raise source.error(
            f"no entry here pairs a quoted word with a token of {grammar.name}, as in "
            '{"while", WHILE}; name the file that has the scanner or the keyword table',
            0,
        )
    return Lexicon(entries=entries)


def tables_in_code(source: Source, grammar: Grammar) -> list[TableEntry]:
    """The entries of the tables in a grammar's or scanner's own code. Actions give none."""
    tokens = TokenNames(grammar, source)
    if not may_have_table(source.text, source.name, tokens, _LEAST_AMONG_ACTIONS):
        return []
    return _Tables(Program(source.text, source.name), source, tokens).entries(among_actions=True)


def table_entries(source: Source, grammar: Grammar) -> list[TableEntry]:
    """The entries of the tables in a file of code or of gperf's input."""
    tokens, marks = TokenNames(grammar, source), list(_GPERF_MARK.finditer(source.text))
    if marks or source.name.endswith(".gperf"):
        program = Program(_gperf_as_c(source.text, marks), "")
        if entries := _Tables(program, source, tokens).entries():
            ignores = re.search(r"^%ignore-case|--ignore-case", source.text, re.MULTILINE)
            return [replace(e, ignore_case=True) for e in entries] if ignores else entries
    return _Tables(Program(source.text, source.name), source, tokens).entries()


def _gperf_as_c(text: str, marks: list[re.Match[str]]) -> str:
    """The keyword section of gperf's input as C's records, each on the line that it had."""
    start = marks[0].end() if marks else 0
    end = marks[1].start() if len(marks) > 1 else len(text)
    lines = [""] * text.count("\n", 0, start)
    for line in text[start:end].split("\n"):
        row = _GPERF_ROW.match(line)
        word = row and (row[1] if row[1].startswith('"') else f'"{row[1]}"')
        lines.append(f"{{{word}, {re.split(r'/[/*]', row[2])[0]}}}," if row else "")
    return "\n".join(lines)


class _Tables:
    """Gathers a program's rows into tables, and judges each table as a whole."""

    def __init__(self, program: Program, source: Source, tokens: TokenNames) -> None:
        self._program = program
        self._file = source.name
        self._tokens = tokens
        self._mentions: dict[str, list[int]] = defaultdict(list)
        for at, piece in enumerate(program.pieces):
            if piece.kind == NAME:
                self._mentions[piece.text].append(at)
        self._folds = sorted(
            program[at].line
            for name, places in self._mentions.items()
            if _FOLDS_CASE.search(name) and not name.lower().startswith(("is", "has"))
            for at in places
            if "cmp" in name or _is_function(program, at)
        )
        self._folded: dict[str, bool] = {}
        self._is_sql = "SQL" in source.text[:_HEADING]

    def entries(self, among_actions: bool = False) -> list[TableEntry]:
        tables: dict[tuple[Form, int], list[Row]] = defaultdict(list)
        for row in rows_of(self._program):
            tables[row.form, row.within].append(row)
        found: list[TableEntry] = []
        shown: list[TableEntry] = []  # an operator is shown as it is spelled
        for (form, within), rows in tables.items():
            entries = list(self._paired(rows))
            least = 2 if form in (Form.CALL, Form.LABEL) else 1
            if among_actions:
                least = max(_LEAST_AMONG_ACTIONS, len(rows) // 2)
            if len({entry.token for entry in entries}) < min(least, 3) or len(entries) < least:
                continue
            name = self._name_of(within)
            if form is Form.LABEL and self._is_inverted(name):
                entries = [e for e in entries if not _names_a_class(e) and not _names_a_value(e)]
            elif form is Form.LABEL or _FOR_DISPLAY.search(name) or _lists_names(entries):
                shown += [entry for entry in entries if _OPERATOR.fullmatch(entry.text)]
                continue
            entries = [e for e in entries if _is_spelling(e.text) and not _is_instance(e)]
            if sum(entry.text.isupper() for entry in entries) == 1:  # a name among spellings
                entries = [e for e in entries if not (e.text.isupper() and _names_a_class(e))]
            ignore_case = self._ignores_case(entries, name, form)
            found += [replace(e, ignore_case=ignore_case and _has_case(e.text)) for e in entries]
        words = {entry.text.lower() for entry in found if _WORD.fullmatch(entry.text)}
        if not found or (among_actions and not words):
            return []
        spelled = {entry.token for entry in found} | {entry.text for entry in found}
        found += [entry for entry in shown if not {entry.token, entry.text} & spelled]
        if words >= {"select", "from", "where"}:  # SQL
            found = [replace(entry, ignore_case=_has_case(entry.text)) for entry in found]
        first = {(e.text, e.token): e for e in sorted(found, key=lambda e: -e.line)}
        return sorted(first.values(), key=lambda entry: entry.line)

    def _paired(self, rows: list[Row]) -> Iterator[TableEntry]:
        """Pair each word with the token in the column, and under the prefix, that fit most rows."""
        readings: list[dict[tuple[int, Prefixes], list[str]]] = []
        for row in rows:
            readings.append(defaultdict(list))
            for column, name in row.names:
                for prefixes, token in self._tokens.readings(name.strip("\"'")).items():
                    readings[-1][column, prefixes].append(token)
        votes = Counter(key for found in readings for key in found)
        certain = self._tokens.certain
        keys = [k for k, n in votes.items() if k[1] in certain or n >= max(3, len(rows) / 2)]
        if not keys:
            return
        distinct = {(key, found[key][0]) for found in readings for key in found}
        variety = Counter(key for key, _ in distinct)
        best = max(keys, key=lambda k: (votes[k], variety[k], k[1] in certain, -abs(k[0])))
        is_quoted = any(c == best[0] and name[0] in "\"'" for c, name in rows[0].names)
        if is_quoted and votes[best] < max(3, len(rows) * 0.75):
            return  # strings that happen to be the names of tokens
        for row, found in zip(rows, readings, strict=True):
            word = self._program[row.word]
            tokens = found.get(best, [])
            for token in tokens[:1] if row.form is not Form.RECORD else dict.fromkeys(tokens):
                text = re.sub(r"\\([\\\"'])", r"\1", word.text[1:-1])
                if "\\" not in re.sub(r"\\[\\\"']", "", word.text):
                    yield TableEntry(text, token, False, self._file, word.line)

    def _name_of(self, bracket: int) -> str:
        """The variable to which a table is assigned, or an empty string."""
        program = self._program
        for at in range(bracket - 1, max(bracket - 14, 0), -1):
            if program[at].text == "=":
                while program[at - 1].text == "]" and program.partner.get(at - 1, at) < at - 1:
                    at = program.partner[at - 1]
                return program[at - 1].text
            if program[at].text in (";", "}"):
                break
        return ""

    def _is_inverted(self, name: str) -> bool:
        """Whether a table of each token's text is turned round, as in `words[text[t]] = t`."""
        program = self._program
        for at in self._mentions.get(name, ())[:50]:
            outer = program.parent[at]
            if program[outer].text == "(":
                outer = program.parent[outer]
            if program[outer].text == "[" and program[program.after(outer)].text == "=":
                return program[at + 1].text == "["
        return False

    def _ignores_case(self, entries: list[TableEntry], name: str, form: Form) -> bool:
        """Whether words in one case are SQL's, are capitals, or are looked up with case folded."""
        words = [entry.text for entry in entries if _has_case(entry.text)]
        if not words:
            return False
        if name not in self._folded:
            places = self._mentions.get(name, ())
            self._folded[name] = any(self._folds_near(self._program[at].line) for at in places)
        in_capitals = all(word.isupper() for word in words)
        if not in_capitals and not all(word.islower() for word in words):
            return form is Form.TEST and all(self._folds_near(e.line) for e in entries)
        is_folded = self._is_sql or self._folded[name] or self._folds_near(entries[0].line)
        return is_folded or (in_capitals and len(words) > 2 and form is not Form.TEST)

    def _folds_near(self, line: int) -> bool:
        at = bisect_left(self._folds, line - _NEAR)
        return at < len(self._folds) and self._folds[at] <= line + _NEAR


def _is_function(program: Program, at: int) -> bool:
    is_called = program[at + 1].text == "(" and not program.is_ml
    return is_called or program[at - 1].text in (".", "::")


def _has_case(text: str) -> bool:
    return text.lower() != text.upper()


def _is_spelling(text: str) -> bool:
    return bool(_SPELLING.fullmatch(text)) and not _DESCRIPTION.fullmatch(text)


def _names_a_class(entry: TableEntry) -> bool:
    return bool(_CLASS_NAME.fullmatch(entry.text))


def _names_a_value(entry: TableEntry) -> bool:
    return bool(_VALUE_NAME.fullmatch(entry.text))


def _is_instance(entry: TableEntry) -> bool:
    """Whether a word is merely singled out as an identifier, which spells no keyword."""
    return bool(_IDENTIFIER.fullmatch(entry.token)) and not _IDENTIFIER.fullmatch(entry.text)


def _lists_names(entries: list[TableEntry]) -> bool:
    """Whether a table gives the names under which tokens are shown, and not their spellings."""
    signs = sum(_names_a_class(e) or not _is_spelling(e.text) for e in entries)
    prefixed = Counter(e.text.partition("_")[0] for e in entries if e.text.endswith(e.token))
    repeats_names = len(entries) > 2 and max(prefixed.values(), default=0) > len(entries) * 0.75
    has_identifier = any(entry.text.lower() in ("ident", "identifier") for entry in entries)
    names_signs = has_identifier and any(_SIGN_NAME.fullmatch(entry.text) for entry in entries)
    if signs and len(entries) < _SMALL:  # a large language has such words as keywords
        signs += has_identifier + sum(map(_names_a_value, entries))
    return repeats_names or names_signs or signs >= min(5, 2 + len(entries) // _SMALL)
