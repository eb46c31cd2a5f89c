"""How much of a grammar's vocabulary a lexicon accounts for."""

from dataclasses import replace

from grammardb.dmg.spellings import Speller
from grammardb.dmg.token_names import NameReader
from grammardb.grammar.expressions import Literal, Ref, leaves
from grammardb.grammar.model import Grammar
from grammardb.notations.readers.lexers.model import Lexicon

# Any grammar has a few tokens that only the lexer's code makes, such as INDENT.
_FEW_TOKENS = 2


def used_names(grammar: Grammar) -> set[str]:
    """The names that the rules refer to."""
    return {leaf.name for r in grammar.rules for leaf in leaves(r.body) if isinstance(leaf, Ref)}


def used_tokens(grammar: Grammar) -> set[str]:
    """The declared tokens that the rules name."""
    declared = {token.name for token in grammar.tokens}
    return (used_names(grammar) & declared) - set(grammar.dialect.recovery_tokens)


def made_tokens(lexicon: Lexicon) -> set[str]:
    """The tokens that a lexicon has an entry or a rule for."""
    returned = (token for rule in (*lexicon.rules, *lexicon.ends) for token in rule.returns)
    names = {token.name for token in returned if isinstance(token, Ref)}
    return names | {entry.token for entry in lexicon.entries}


def missing_keywords(lexicon: Lexicon, used: set[str], given: bool) -> set[str]:
    """The `used` tokens that a lexicon lacks, if so many that the keywords must be elsewhere."""
    scanners = {rule.file for rule in lexicon.rules}
    if given and any(entry.file not in scanners for entry in lexicon.entries):
        return set()  # the user named a table, or a file that has one
    silent = used - made_tokens(lexicon)
    speller = Speller(tuple(lexicon.definitions))
    texts = {entry.text for entry in lexicon.entries}
    texts.update(t for r in lexicon.rules if r.returns for t in speller.spellings(r.pattern))
    words = sum(len(text) > 1 and text.isidentifier() for text in texts)
    return silent if len(silent) > max(words, _FEW_TOKENS if given or words else 0) else set()


def with_guessed_words(grammar: Grammar) -> Grammar:
    """Let the grammar's scanner look the guessed words up, in place of the table that it lacks."""
    if grammar.scanning is None:
        return grammar
    names = [token.name for token in grammar.tokens if not token.body]
    reader = NameReader(set(names))
    guessed = tuple((Literal(reader.word(name), ignore_case=True), name) for name in names)
    scanning = replace(grammar.scanning, words=grammar.scanning.words + guessed)
    return replace(grammar, scanning=scanning)
