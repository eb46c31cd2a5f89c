"""Remove ε from loops and tokens for tools that reject it."""

from grammardb.analysis.nullability import Nullability
from grammardb.grammar.expressions import (
    EMPTY,
    Choice,
    Expr,
    Ref,
    Repeat,
    Sequence,
    choice,
    leaves,
    repeat,
    sequence,
)
from grammardb.grammar.model import END_OF_INPUT
from grammardb.notations.writers.lowering import bottom_up
from grammardb.notations.writers.working import WorkingGrammar
from grammardb.utils import digraph


class EpsilonRemover:
    """Removes ε from expressions, defining a non-empty helper for each nullable name."""

    def __init__(self, work: WorkingGrammar, bodies: dict[str, Expr]) -> None:
        self.empty = Nullability(bodies)
        self._work = work
        self._bodies = bodies
        self.helpers: dict[str, Ref] = {}
        self._pending: list[str] = []
        with_terminals = (
            name
            for name, body in bodies.items()
            if any(not isinstance(leaf, Ref) or leaf.name not in bodies for leaf in leaves(body))
        )
        self._with_text = digraph.reachable(self.empty.users, with_terminals)

    def without_empty(self, expr: Expr) -> Expr | None:
        """Return an expression for the same language without ε, or None if nothing is left."""
        if not self.empty.is_nullable(expr):
            return expr
        options: list[Expr] = []
        match expr:
            case Ref(name) if name in self._with_text:
                options = [self._helper(name)]
            case Choice():
                options = [
                    nonempty for a in expr.alternatives if (nonempty := self.without_empty(a))
                ]
            case Sequence(items):
                heads = enumerate(map(self.without_empty, items), 1)
                options = [sequence([head, *items[after:]]) for after, head in heads if head]
            case Repeat(item, _, most, greedy) if nonempty := self.without_empty(item):
                options = [repeat(nonempty, 1, most, greedy)]
        return choice(options) if options else None

    def nonempty_loop(self, expr: Expr) -> Expr:
        if isinstance(expr, Repeat) and expr.most is None and self.empty.is_nullable(expr.item):
            nonempty = self.without_empty(expr.item)
            return repeat(nonempty, 0, None, expr.greedy) if nonempty else EMPTY
        return expr

    def define_helpers(self) -> None:
        while self._pending:
            name = self._pending.pop()
            helper = self.helpers[name].name
            body = self.without_empty(bottom_up(self.nonempty_loop, self._bodies[name])) or Ref(
                helper
            )
            if helper in self._work.tokens:
                self._work.define(helper, body)
            else:
                self._work.rules[helper] = body

    def _helper(self, name: str) -> Ref:
        if name not in self.helpers:
            self.helpers[name] = self._work.helper(name, "nonempty", EMPTY)
            self._pending.append(name)
        return self.helpers[name]


def make_loops_nonempty(work: WorkingGrammar) -> None:
    """Rewrite loops so that no round is empty: `(x? y?)*` becomes `(x y? | y)*`."""
    rules, tokens = EpsilonRemover(work, dict(work.rules)), EpsilonRemover(work, work.definitions)
    work.rewrite_rules(lambda _, body: bottom_up(rules.nonempty_loop, body))
    work.rewrite_tokens(lambda _, body: bottom_up(tokens.nonempty_loop, body))
    rules.define_helpers()
    tokens.define_helpers()


def make_tokens_nonempty(work: WorkingGrammar) -> None:
    """Remove ε from each nullable token, and make every use of that token optional."""
    remover = EpsilonRemover(work, work.definitions | {END_OF_INPUT: EMPTY})
    nullable_tokens = [
        n for n in work.tokens if n in remover.empty.names and not work.tokens[n].fragment
    ]
    if not nullable_tokens:
        return
    nonempty = {
        name: remover.without_empty(work.tokens[name].body or EMPTY) for name in nullable_tokens
    }
    remover.define_helpers()
    for name, body in nonempty.items():
        work.define(name, body)

    def optional(leaf: Expr) -> Expr:
        if isinstance(leaf, Ref) and leaf.name in nonempty:
            return repeat(leaf, 0, 1) if nonempty[leaf.name] else EMPTY
        return leaf

    work.replace_in_rules(optional)
    work.replace_in_tokens(optional)
