"""What each code of a finding means, in a sentence."""

from grammardb.grammar.codes import Code

DESCRIPTIONS = {
    "bad-infinity": "A rule's only alternative contains the rule.",
    "empty-loop": "A loop repeats something that can be empty.",
    "eof-loop": "A loop can match the end of the input.",
    "identity": "A rule is its own alternative.",
    "left-recursion": "A rule is left-recursive in a way that the notation's tool refuses.",
    "repeated-alternative": "A rule has the same alternative twice.",
    "shadowed-alternative": "An earlier alternative always takes what a later one would match.",
    "shadowed-token": "An earlier token always takes what a later one would match.",
    "shared-words": "Two lists under one choice have words in common.",
    "typo": "An undefined name is close to a defined one.",
    "undefined": "A name is used but not defined.",
    "unproductive": "A rule derives no sentence.",
    "unreachable": "No sentence uses a rule.",
    "unused-fragment": "No token uses a fragment.",
    "unused-token": "No rule uses a token.",
    "encoding": "A file is not UTF-8, so its encoding was assumed.",
    "guess": "The reader had to guess what the text means.",
    "missing-lexer": "The grammar's lexer was not found.",
    "scanner-action": "An action of the scanner was not understood.",
    "skipped-text": "The reader skipped text that is not a rule.",
    "typography": "The file has typographic characters where plain ones belong.",
    "undefined-import": "An imported name was not found.",
    "unreadable-pattern": "A regular expression could not be read.",
    "history": "A part of the git history could not be imported as it is.",
    "moved": "A grammar's file has moved.",
    "reread": "A stored version's files were read again.",
    "uncertain-match": "It is uncertain which stored grammar a file belongs to.",
    "conditional": "A part of the grammar depends on a condition.",
    "exception": "A rule excludes some texts.",
    "extension": "The file uses an extension of its notation.",
    "external": "A token is matched by code outside the grammar.",
    "extra": "A symbol may stand between any two tokens.",
    "full-lr": "The grammar asks for LR(1) tables.",
    "generalised": "The grammar asks for a GLR parser.",
    "lexer": "A scanner beside the grammar was used, or passed over.",
    "lookahead": "A rule has a lookahead.",
    "ordered-choice": "The order of alternatives matters.",
    "precedence": "The grammar uses precedence.",
    "predicate": "A rule has a predicate, which is taken as true.",
    "redefined": "A name is defined more than once.",
    "unused-template": "No rule uses a template.",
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
