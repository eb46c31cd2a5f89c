"""Which symbol of the old grammar is which of the new.

Equal names pair first. The rest pair by the firmest evidence that is left, and each new pair makes
the evidence for its neighbours firmer:

1. names that differ only in case and separators, or tokens that spell the same words;
2. a body that just one symbol on each side has;
3. among equal bodies, the places where they are used (colour refinement);
4. much the same body, helped by the same users or a like name;
5. any of several that nothing tells apart.

A pair that rested on neighbours which then found no partner is dropped again.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import count

from grammardb.analysis.diff.symbols import Form, Symbols, atoms

Pair = tuple[str, str]
Naming = Callable[[str], Hashable]

_NAME_PART = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_A-Za-z]+")
_MOST_ROUNDS = 32
_MOST_SEARCHES = 200
_COMMONPLACE = 60  # a feature of more symbols than this suggests no candidates


class Palette:
    """Gives equal numbers to equal things."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = defaultdict(count().__next__)

    def __call__(self, *thing: Hashable) -> int:
        return self._numbers[thing]

    def of(self, form: Form, naming: Naming) -> int:
        if isinstance(form, str):
            return self._numbers[naming(form)]
        parts = [self.of(part, naming) for part in form.parts]
        return self(form.tag, *(parts if isinstance(form.parts, tuple) else sorted(parts)))

    def places(self, form: Form, naming: Naming, above: int) -> Iterator[tuple[str, int]]:
        """Each name in a form, with a number for where it stands."""
        if isinstance(form, str):
            yield form, above
            return
        here, ordered = self(above, self.of(form, naming)), isinstance(form.parts, tuple)
        for position, part in enumerate(form.parts):
            yield from self.places(part, naming, self(here, position * ordered))


class _Side:
    """`paired` gives each symbol that has a partner the old name of the two."""

    def __init__(self, symbols: Symbols, paired: Iterable[str]) -> None:
        self.symbols = symbols
        self.paired = {name: name for name in paired}
        self.single = {name: None for name in symbols if name not in self.paired}
        self.starts = set(symbols.dmg.start_rules)
        self.users: dict[str, set[str]] = {name: set() for name in self.single}
        for user, symbol in symbols.items() if self.single else ():
            for atom in atoms(symbol.form):
                if isinstance(atom, str) and atom in self.users:
                    self.users[atom].add(user)

    def naming(self, owner: str, colours: dict[str, int] | None = None) -> Naming:
        """Symbols without a partner go by their `colours`, or are all alike."""

        def name_of(name: str) -> Hashable:
            if name == owner:
                return "\0itself"
            if name in self.single:
                return ("\0single", colours[name]) if colours else "\0single"
            return self.paired.get(name, name)

        return name_of

    def features(self, name: str, hopeful: bool) -> set[Hashable]:
        """The atoms of a body, numbered where they repeat. If `hopeful`, singles are all alike."""
        naming = self.naming(name)
        counts = Counter(
            atom
            if not isinstance(atom, str)
            else naming(atom)
            if hopeful or atom not in self.single
            else (id(self), atom)
            for atom in atoms(self.symbols[name].form)
        )
        return {(atom, nth) for atom, times in counts.items() for nth in range(times)}

    def known_users(self, name: str) -> set[str]:
        users = {self.paired[user] for user in self.users[name] - {name} if user in self.paired}
        return users | ({"\0start"} if name in self.starts else set())


def pair(old: Symbols, new: Symbols, *, by_name: bool = True) -> dict[str, str]:
    """The new name of each old symbol that has one. Without `by_name`, rules may trade names."""
    same = [name for name in old if name in new and (by_name or old[name].kind != "rule")]
    pairing = _Pairing(_Side(old, same), _Side(new, same))
    if by_name:
        pairing.by_labels()
    pairing.by_structure()
    return {before: after for after, before in pairing.new.paired.items()}


class _Pairing:
    def __init__(self, old: _Side, new: _Side) -> None:
        self.old, self.new = self._sides = old, new
        self._palette = Palette()

    def by_labels(self) -> None:
        def name_of(side: _Side, name: str) -> Hashable:
            symbol = side.symbols[name]
            return (symbol.kind, name if symbol.anonymous else "".join(_words(name)) or name)

        def words_of(side: _Side, name: str) -> Hashable:
            return frozenset(side.symbols[name].spellings) or (id(side), name)

        for label in (words_of, name_of):
            for a, b in _unique(self._classes(label)):
                if not (self.old.symbols[a].anonymous and self.new.symbols[b].anonymous):
                    self._join([(a, b)])

    def by_structure(self) -> None:
        settled = set(self.new.paired)
        for search in range(_MOST_SEARCHES, -1, -1):
            self._by_bodies()
            classes = self._refined_classes()
            found = _unique(classes) or self._alike() or _guesses(classes, every=not search)
            if not found:
                break
            self._join(found)
        while doubtful := [
            (a, b)
            for b, a in self.new.paired.items()
            if b not in settled and not self._likeness(a, b, hopeful=False)
        ]:
            for names in doubtful:
                for side, name in zip(self._sides, names, strict=True):
                    del side.paired[name]
                    side.single[name] = None

    def _join(self, pairs: Iterable[Pair]) -> None:
        for a, b in pairs:
            self.old.paired[a] = self.new.paired[b] = a
            del self.old.single[a], self.new.single[b]

    def _by_bodies(self) -> None:
        """Only the users of a new pair change colour, so a long chain takes linear time."""
        classes: dict[int, tuple[set[str], set[str]]] = defaultdict(lambda: (set(), set()))
        colours: tuple[dict[str, int], dict[str, int]] = ({}, {})
        stale = [set(side.single) for side in self._sides]
        while any(stale):
            touched = set()
            for which, side in enumerate(self._sides):
                for name in stale[which]:
                    if (before := colours[which].get(name)) is not None:
                        classes[before][which].remove(name)
                        touched.add(before)
                    colour = self._palette.of(side.symbols[name].form, side.naming(name))
                    colours[which][name] = colour
                    classes[colour][which].add(name)
                    touched.add(colour)
            found = [
                (classes[colour][0].pop(), classes[colour][1].pop())
                for colour in touched
                if len(classes[colour][0]) == len(classes[colour][1]) == 1
            ]
            self._join(found)
            stale = [
                {
                    user
                    for names in found
                    for user in side.users[names[which]]
                    if user in side.single
                }
                for which, side in enumerate(self._sides)
            ]

    def _refined_classes(self) -> list[tuple[list[str], list[str]]]:
        """Singles with equal bodies, split by their surroundings until one stands alone."""
        colours = {side: dict.fromkeys(side.single, 0) for side in self._sides}
        classes: list[tuple[list[str], list[str]]] = []
        distinct = 0
        for round_ in range(_MOST_ROUNDS):
            colours = {s: self._recoloured(s, colours[s], bool(round_)) for s in self._sides}
            if not (finer := self._classes(lambda side, name, c=colours: c[side][name])):  # type: ignore[misc]
                break
            classes = finer
            used = len({colour for own in colours.values() for colour in own.values()})
            if _unique(classes) or distinct == (distinct := used):
                break
        return classes

    def _recoloured(self, side: _Side, colours: dict[str, int], used: bool) -> dict[str, int]:
        palette, places = self._palette, defaultdict(list)
        for user in {user for name in side.single for user in side.users[name]} if used else ():
            top = palette(colours.get(user), side.paired.get(user))
            # A user's other alternatives are left out, so that an edit there does not count.
            for part in _alternatives(side.symbols[user].form):
                for name, place in palette.places(part, side.naming(user, colours), top):
                    places[name].append(place)
        return {
            name: palette(
                colour,
                palette.of(side.symbols[name].form, side.naming(name, colours)),
                used and name in side.starts,
                *sorted(places[name]),
            )
            for name, colour in colours.items()
        }

    def _classes(
        self, label: Callable[[_Side, str], Hashable]
    ) -> list[tuple[list[str], list[str]]]:
        """The singles of each label that both sides have."""
        classes: dict[Hashable, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
        for which, side in enumerate(self._sides):
            for name in side.single:
                classes[label(side, name)][which].append(name)
        return [members for members in classes.values() if all(members)]

    def _alike(self) -> list[Pair]:
        """Pairs whose bodies differ a little, each symbol in its best one."""
        holders = defaultdict(list)
        features = {name: self.new.features(name, True) for name in self.new.single}
        for name, own in features.items():
            for feature in (*own, *self.new.known_users(name)):
                holders[feature].append(name)
        scored = []
        for a in self.old.single:
            own = self.old.features(a, True)
            groups = (holders[feature] for feature in (*own, *self.old.known_users(a)))
            for b in {b for group in groups if len(group) <= _COMMONPLACE for b in group}:
                if _dice(own, features[b]) >= 0.4 and not self._same_body(a, b):
                    scored.append((-self._likeness(a, b, hopeful=True), a, b))
        found: dict[str, str] = {}
        taken = set()
        for score, a, b in sorted(scored):
            if score and a not in found and b not in taken:
                found[a] = b
                taken.add(b)
        return list(found.items())

    def _same_body(self, a: str, b: str) -> bool:
        colours = (
            self._palette.of(side.symbols[name].form, side.naming(name))
            for side, name in zip(self._sides, (a, b), strict=True)
        )
        return len(set(colours)) == 1

    def _likeness(self, a: str, b: str, hopeful: bool) -> float:
        """Above zero where one may be the other, renamed and edited."""
        before, after = self.old.symbols[a], self.new.symbols[b]
        features = self.old.features(a, hopeful), self.new.features(b, hopeful)
        body = _dice(*features)
        # Keywords that are spelled letter by letter would look alike.
        if before.kind != after.kind or (body < 1 and (before.spellings or after.spellings)):
            return 0
        users = _dice(self.old.known_users(a), self.new.known_users(b))
        support = max(users, _dice(set(_words(a)), set(_words(b))))
        large = min(map(len, features)) >= 4
        enough = (body >= 0.4 and support >= 0.6) or (body >= 0.75 and (large or support > 0))
        return body + support if enough or (body == 1 and not hopeful) else 0


def _unique(classes: list[tuple[list[str], list[str]]]) -> list[Pair]:
    return [(olds[0], news[0]) for olds, news in classes if len(olds) == len(news) == 1]


def _guesses(classes: list[tuple[list[str], list[str]]], every: bool) -> list[Pair]:
    """One pair, since it may tell others apart; or, once the search is too long, `every` one."""
    if every:
        return [names for olds, news in classes for names in zip(olds, news, strict=False)]
    return [
        (a, max(news, key=lambda b: _dice(set(_words(a)), set(_words(b)))))
        for (a, *_), news in classes[:1]
    ]


def _alternatives(form: Form) -> Iterator[Form]:
    assert not isinstance(form, str)
    for part in form.parts:
        yield from part.parts if not isinstance(part, str) and part.tag == "either" else (part,)


def _words(name: str) -> list[str]:
    return [part.lower() for part in _NAME_PART.findall(name)]


def _dice(first: set[Hashable] | set[str], second: set[Hashable] | set[str]) -> float:
    return 2 * len(first & second) / (len(first) + len(second) or 1)
