"""What each code of a finding means, in a sentence."""

from grammardb.grammar.codes import Code

DESCRIPTIONS = {
    Code.BAD_INFINITY: "A rule's only alternative contains the rule.",
    Code.IDENTITY: "A rule is its own alternative.",
    Code.REPEATED_ALTERNATIVE: "A rule has the same alternative twice.",
    Code.TYPO: "An undefined name is close to a defined one.",
    Code.UNDEFINED: "A name is used but not defined.",
    Code.UNPRODUCTIVE: "A rule derives no sentence.",
    Code.UNREACHABLE: "No sentence uses a rule.",
    Code.UNUSED_TOKEN: "No rule uses a token.",
    Code.ENCODING: "A file is not UTF-8, so its encoding was assumed.",
    Code.GUESS: "The reader had to guess what the text means.",
    Code.MISSING_LEXER: "The grammar's lexer was not found.",
    Code.SCANNER_ACTION: "An action of the scanner was not understood.",
    Code.SKIPPED_TEXT: "The reader skipped text that is not a rule.",
    Code.TYPOGRAPHY: "The file has typographic characters where plain ones belong.",
    Code.UNDEFINED_IMPORT: "An imported name was not found.",
    Code.UNREADABLE_PATTERN: "A regular expression could not be read.",
    Code.HISTORY: "A part of the git history could not be imported as it is.",
    Code.MOVED: "A grammar's file has moved.",
    Code.REREAD: "A stored version's files were read again.",
    Code.UNCERTAIN_MATCH: "It is uncertain which stored grammar a file belongs to.",
    Code.CONDITIONAL: "A part of the grammar depends on a condition.",
    Code.EXCEPTION: "A rule excludes some texts.",
    Code.EXTENSION: "The file uses an extension of its notation.",
    Code.EXTERNAL: "A token is matched by code outside the grammar.",
    Code.EXTRA: "A symbol may stand between any two tokens.",
    Code.FULL_LR: "The grammar asks for LR(1) tables.",
    Code.GENERALISED: "The grammar asks for a GLR parser.",
    Code.LEXER: "A scanner beside the grammar was used, or passed over.",
    Code.LOOKAHEAD: "A rule has a lookahead.",
    Code.ORDERED_CHOICE: "The order of alternatives matters.",
    Code.PRECEDENCE: "The grammar uses precedence.",
    Code.PREDICATE: "A rule has a predicate, which is taken as true.",
    Code.REDEFINED: "A name is defined more than once.",
    Code.UNUSED_TEMPLATE: "No rule uses a template.",
}


def finding_codes() -> dict[str, str]:
    """List the codes that a `Finding` can have.

    Returns:
        Each code, with a sentence that says what it means.
    """
    return {
        str(code): DESCRIPTIONS.get(code, f"{code.replace('-', ' ').capitalize()}.")
        for code in Code
    }
