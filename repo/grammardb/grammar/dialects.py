"""What notations differ in, beyond their syntax.

Code outside the readers asks `grammar.dialect`, and never tests the name of a format. No field has
a default, so that a new notation has to answer each question.
"""

from dataclasses import dataclass, replace
from enum import Enum, Flag, auto


class Algorithm(Enum):
    """The parsing algorithm of a notation's tool, which gives constraints their meaning."""

    GENERAL = auto()  # every context-free tree counts
    LALR = auto()  # Yacc's: declared precedence resolves shift/reduce conflicts
    ALL_STAR = auto()  # ANTLR 4's: the first viable alternative, and precedence climbing
    TREE_SITTER = auto()  # GLR, with the precedence of the rules' parts
    TIERED = auto()  # LALRPOP's: precedence limits each operand to a tier of its rule
    LL = auto()  # JavaCC's: the first alternative whose lookahead passes, with no way back
    PEG = auto()  # the first alternative that matches


class Flavour(Enum):
    """Whose regular expressions a notation's patterns are."""

    COMMON = auto()  # what most have in common, with ASCII's \w, \d and \s
    PYTHON = auto()  # Lark's: those of `re`, with Unicode's \w, \d and \s
    RUST = auto()  # tree-sitter's: operations on classes, but ASCII's \w, \d and \s
    RUST_UNICODE = auto()  # LALRPOP's: the same, with Unicode's \w, \d and \s

    @property
    def is_rust(self) -> bool:
        return self in (Flavour.RUST, Flavour.RUST_UNICODE)


class Refusal(Flag):
    """What a notation's tool takes for an error, although the grammar has a meaning."""

    NOTHING = 0
    LEFT_RECURSION = auto()  # of any kind
    UNREWRITTEN_LEFT_RECURSION = auto()  # ANTLR 4's: all but `e : e x | y` in a parser rule
    LEADERLESS_LEFT_RECURSION = auto()  # pegen's: no one rule is on all the cycles of a group
    EMPTY_LOOP = auto()  # `x*` or `x+` in a rule, where x can be empty
    EMPTY_LOOP_IN_TOKEN = auto()
    EMPTY_OPTION = auto()  # `x?`, likewise
    EOF_LOOP = auto()  # a loop whose round can begin with the end of the input
    INFALLIBLE_ALTERNATIVE = auto()  # one that cannot fail, before another


@dataclass(frozen=True, kw_only=True)
class Dialect:
    """How a notation's own tool treats a grammar."""

    # The value of `--format`, and of `Grammar.format`.
    name: str
    # The file defines its tokens, so white space is skipped only where it says so.
    has_lexer: bool
    # The lexer prefers the tokens that the parser expects, instead of running ahead of it.
    contextual_lexer: bool
    # The tool refuses a rule that is used and not defined. Elsewhere such a name is a token.
    requires_definitions: bool
    # How the parser chooses between the trees that the rules allow.
    algorithm: Algorithm
    # Tokens that the parser makes up to recover from an error. No text spells them.
    recovery_tokens: tuple[str, ...]
    # One-letter terminals are written side by side, as in `aSc`.
    joins_letters: bool
    # How its patterns are read.
    flavour: Flavour
    # Every token that the parser expects is tried, and not only the one with the longest match.
    overlapping_tokens: bool
    # The tool, as messages name it.
    tool: str
    # What else it refuses.
    refuses: Refusal


# For notations that are written for people, and have no tool of their own.
SPECIFICATION = Dialect(
    name="",
    has_lexer=False,
    contextual_lexer=True,
    requires_definitions=False,
    algorithm=Algorithm.GENERAL,
    recovery_tokens=(),
    joins_letters=False,
    flavour=Flavour.COMMON,
    overlapping_tokens=False,
    tool="",
    refuses=Refusal.NOTHING,
)
ABNF = replace(SPECIFICATION, name="abnf")
BNF = replace(SPECIFICATION, name="bnf")
CFG = replace(SPECIFICATION, name="cfg", joins_letters=True)
DMG_JSON = replace(SPECIFICATION, name="dmg-json")
ISO_EBNF = replace(SPECIFICATION, name="iso-ebnf")
W3C_EBNF = replace(SPECIFICATION, name="w3c-ebnf")
WIRTH = replace(SPECIFICATION, name="wirth")
GBNF = replace(
    SPECIFICATION,
    name="gbnf",
    requires_definitions=True,
    tool="llama.cpp",
    refuses=Refusal.LEFT_RECURSION,
)

ANTLR = Dialect(
    name="antlr",
    has_lexer=True,
    contextual_lexer=False,
    requires_definitions=True,
    algorithm=Algorithm.ALL_STAR,
    recovery_tokens=(),
    joins_letters=False,
    flavour=Flavour.COMMON,
    overlapping_tokens=False,
    tool="ANTLR",
    refuses=Refusal.UNREWRITTEN_LEFT_RECURSION
    | Refusal.EMPTY_LOOP
    | Refusal.EMPTY_LOOP_IN_TOKEN
    | Refusal.EOF_LOOP,
)
ANTLR3 = replace(ANTLR, name="antlr3", tool="ANTLR 3", refuses=Refusal.LEFT_RECURSION)
BISON = Dialect(
    name="bison",
    has_lexer=False,
    contextual_lexer=True,
    requires_definitions=True,
    algorithm=Algorithm.LALR,
    recovery_tokens=("error", "YYUNDEF"),
    joins_letters=False,
    flavour=Flavour.COMMON,
    overlapping_tokens=False,
    tool="Bison",
    refuses=Refusal.NOTHING,
)
LALRPOP = replace(
    ANTLR,
    name="lalrpop",
    algorithm=Algorithm.TIERED,
    recovery_tokens=("error", "error!"),  # the second where the author has a symbol `error`
    flavour=Flavour.RUST_UNICODE,
    tool="LALRPOP",
    refuses=Refusal.NOTHING,
)
JAVACC = replace(
    ANTLR,
    name="javacc",
    algorithm=Algorithm.LL,
    tool="JavaCC",
    refuses=Refusal.LEFT_RECURSION | Refusal.EMPTY_LOOP | Refusal.EMPTY_OPTION,
)
LEMON = replace(BISON, name="lemon", recovery_tokens=("error",), tool="Lemon")
LARK = Dialect(
    name="lark",
    has_lexer=True,
    contextual_lexer=True,
    requires_definitions=True,
    algorithm=Algorithm.GENERAL,
    recovery_tokens=(),
    joins_letters=False,
    flavour=Flavour.PYTHON,
    overlapping_tokens=True,
    tool="Lark",
    refuses=Refusal.NOTHING,
)
MENHIR = replace(BISON, name="menhir", recovery_tokens=("error",), tool="Menhir")
PEGEN = Dialect(
    name="pegen",
    has_lexer=False,
    contextual_lexer=True,
    requires_definitions=True,
    algorithm=Algorithm.PEG,
    recovery_tokens=(),
    joins_letters=False,
    flavour=Flavour.COMMON,
    overlapping_tokens=False,
    tool="pegen",
    refuses=Refusal.LEADERLESS_LEFT_RECURSION,
)
PEGGY = replace(
    PEGEN,
    name="peggy",
    tool="Peggy",
    refuses=Refusal.LEFT_RECURSION | Refusal.EMPTY_LOOP | Refusal.EMPTY_LOOP_IN_TOKEN,
)
PEST = replace(
    PEGGY, name="pest", tool="pest", refuses=PEGGY.refuses | Refusal.INFALLIBLE_ALTERNATIVE
)
TREE_SITTER = Dialect(
    name="tree-sitter",
    has_lexer=True,
    contextual_lexer=True,
    requires_definitions=True,
    algorithm=Algorithm.TREE_SITTER,
    recovery_tokens=(),
    joins_letters=False,
    flavour=Flavour.RUST,
    overlapping_tokens=False,
    tool="tree-sitter",
    refuses=Refusal.NOTHING,
)

# Every dialect above, by its name.
DIALECTS = {value.name: value for value in list(globals().values()) if isinstance(value, Dialect)}
