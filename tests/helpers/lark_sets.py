"""FIRST and FOLLOW as Lark computes them, from the author's rules and not from the DMG."""

from itertools import count

from lark.grammar import NonTerminal, Rule, Terminal
from lark.parsers.grammar_analysis import calculate_sets

from grammardb.analysis.definitions import symbol_text
from grammardb.dmg.terminals import Terminals
from grammardb.grammar.expressions import Choice, Ref, Repeat, Sequence
from grammardb.sentences.lexing.lexer import is_end


def lark_sets(dmg):
    """For each rule: whether it is nullable, its FIRST set and its FOLLOW set."""
    nodes, productions, numbers = [], [], count()
    terminals = Terminals(dmg.grammar, nodes)

    def define(name, *bodies):
        productions.extend(Rule(NonTerminal(name), body) for body in bodies)
        return [NonTerminal(name)]

    def symbols(expr):
        name = f" {next(numbers)}"
        match expr:
            case Sequence(items):
                return [symbol for item in items for symbol in symbols(item)]
            case Choice(options):
                return define(name, *map(symbols, options))
            case Repeat(item, least, most):
                one = define(name + "item", symbols(item))
                if most is None:
                    return one * least + define(name, [], [NonTerminal(name), *one])
                return one * least + define(name, [], one) * min(most - least, 2)
            case Ref(rule) if rule in dmg.rules:
                return [NonTerminal(rule)]
        node = nodes[terminals.find(expr, "")]
        return [Terminal("" if is_end(node) else symbol_text(node))]

    for rule in dmg.grammar.rules:
        define(rule.name, symbols(rule.body))
    define(" root", *([NonTerminal(start), Terminal("")] for start in dmg.start_rules))
    first, follow, nullable = calculate_sets(productions)
    has_own_eof = any(
        symbol_text(node) == "EOF" and not is_end(node) for node in dmg.nodes if not node.rule
    )

    def names(tokens):
        return tuple(sorted(token.name or ("$end" if has_own_eof else "EOF") for token in tokens))

    rules = map(NonTerminal, dmg.rules)
    return {
        rule.name: (rule in nullable, names(first[rule]), names(follow[rule])) for rule in rules
    }
