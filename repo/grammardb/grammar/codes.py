"""The codes of findings."""

from enum import StrEnum


class Code(StrEnum):
    """What a `Finding` is about. The values are stored and printed, and never change."""

    # Defects of the grammar.
    BAD_INFINITY = "bad-infinity"
    EMPTY_LOOP = "empty-loop"
    EOF_LOOP = "eof-loop"
    IDENTITY = "identity"
    LEFT_RECURSION = "left-recursion"
    REPEATED_ALTERNATIVE = "repeated-alternative"
    SHADOWED_ALTERNATIVE = "shadowed-alternative"
    SHADOWED_TOKEN = "shadowed-token"
    SHARED_WORDS = "shared-words"
    TYPO = "typo"
    UNDEFINED = "undefined"
    UNPRODUCTIVE = "unproductive"
    UNREACHABLE = "unreachable"
    UNUSED_FRAGMENT = "unused-fragment"
    UNUSED_TOKEN = "unused-token"

    # Warnings of what a reader had to guess, repair or skip.
    ENCODING = "encoding"
    GUESS = "guess"
    MISSING_LEXER = "missing-lexer"
    SCANNER_ACTION = "scanner-action"
    SKIPPED_TEXT = "skipped-text"
    TYPOGRAPHY = "typography"
    UNDEFINED_IMPORT = "undefined-import"
    UNREADABLE_PATTERN = "unreadable-pattern"

    # What an import says of where it stored a file.
    HISTORY = "history"
    MOVED = "moved"
    REREAD = "reread"
    UNCERTAIN_MATCH = "uncertain-match"

    # Notes on what the file says beyond a context-free grammar.
    CONDITIONAL = "conditional"
    EXCEPTION = "exception"
    EXTENSION = "extension"
    EXTERNAL = "external"
    EXTRA = "extra"
    FULL_LR = "full-lr"
    GENERALISED = "generalised"
    LEXER = "lexer"
    LOOKAHEAD = "lookahead"
    ORDERED_CHOICE = "ordered-choice"
    PRECEDENCE = "precedence"
    PREDICATE = "predicate"
    REDEFINED = "redefined"
    UNUSED_TEMPLATE = "unused-template"
