"""What is likely to come next in a word: from the language's words, and the person's own."""

from collections import defaultdict
from dataclasses import dataclass

from speller.writing.alphabets import load_alphabet
from speller.writing.learning import LearnedWords
from speller.writing.vocabulary import Vocabulary, common_words

# More would save selections, but every one has to be read.
MOST_OFFERS = 8
_LEAST_OFFERED = 0.012
# People overlook an offer now and then, so one that was passed over is not ruled out.
_OVERLOOKED = 0.05
_UNKNOWN_WORDS = 0.02
# The person's own words earn up to this share of the probability, half of it by this many uses.
_OWN_WORDS, _OWN_PAIRS = (0.5, 150), (0.6, 3)


@dataclass(frozen=True)
class Prediction:
    """Probabilities, which add up to 1. Keys are starts, as `Vocabulary` has them."""

    # One letter more, or the space; without what the offers hold.
    letters: dict[str, float]
    # Whole words, and stems of two letters more or longer.
    offers: dict[str, float]


class Predictor:
    def __init__(self, language: str, learned: LearnedWords) -> None:
        self._alphabet, self._learned = load_alphabet(language), learned
        self._common, self._spelling = common_words(language)
        self._index_learned()

    def learn(self, text: str) -> None:
        self._learned.learn(text)
        self._index_learned()

    def predict(self, before: str, word: str, passed: frozenset[str]) -> Prediction:
        """`word` is as much as has been written of the word that follows the word `before`."""
        key = self._alphabet.key(word)
        tree = _Tree(self._sources(before), passed)
        known = tree.branches(key)
        unknown = _UNKNOWN_WORDS
        for length, letter in enumerate(key):
            unknown *= self._spelling.following(key[:length]).get(letter, 0.01)
        unknown = max(unknown, 0.002 * sum(known.values()), 1e-30)
        letters = {
            key + letter: known.get(key + letter, 0) + unknown * chance
            for letter, chance in self._spelling.following(key).items()
        }
        total = sum(letters.values())
        candidates = tree.likely(key, _LEAST_OFFERED * total)
        for entry, chance in tree.branches(key + " ").items():
            candidates[entry] = chance  # so that accents can be restored at the very end
        as_written = {f"{key} {word}", f"{key} {word.lower()}"}
        candidates = {
            start: chance
            for start, chance in candidates.items()
            if start not in letters and start not in as_written and start[-1] != " "
        }
        shares = _with_offers(letters, candidates, key)
        return Prediction(
            {start: shares.pop(start) / total for start in letters},
            {start: share / total for start, share in shares.items()},
        )

    def _sources(self, before: str) -> list[tuple[Vocabulary, float]]:
        followers = {
            self._spellings.get(word, word): count
            for word, count in self._followers.get(before, {}).items()
        }
        pairs = _earned(sum(followers.values()), *_OWN_PAIRS)
        own = (1 - pairs) * _earned(self._learned.words.total(), *_OWN_WORDS)
        after = Vocabulary(followers, self._alphabet)
        return [(self._common, 1 - pairs - own), (self._own, own), (after, pairs)]

    def _index_learned(self) -> None:
        """Each word is offered in the spelling that the person uses most."""
        words = self._learned.words
        self._spellings = {word.lower(): word for word in sorted(words, key=words.__getitem__)}
        self._spellings |= {word.lower(): word for word in self._alphabet.capitalised}
        counts: dict[str, float] = defaultdict(float)
        for word, count in words.items():
            counts[self._spellings[word.lower()]] += count
        self._own = Vocabulary(counts, self._alphabet)
        self._followers: dict[str, dict[str, int]] = defaultdict(dict)
        for pair, count in self._learned.pairs.items():
            before, _, word = pair.partition(" ")
            self._followers[before][word] = count


def _earned(uses: float, most: float, half_at: float) -> float:
    return most * uses / (uses + half_at)


def _holds(start: str, other: str) -> bool:
    """Whether every word that begins with `other` begins with `start`. An entry holds no more."""
    return other.startswith(start) and (other == start or " " not in start[:-1])


class _Tree:
    """Several vocabularies mixed, less the offers that were passed over."""

    def __init__(self, sources: list[tuple[Vocabulary, float]], passed: frozenset[str]) -> None:
        self._sources = [(words, share) for words, share in sources if share]
        outermost = [
            start
            for start in sorted(passed)
            if not any(other != start and _holds(other, start) for other in passed)
        ]
        self._passed = {start: self._mixed(_parent(start)).get(start, 0) for start in outermost}

    def branches(self, start: str) -> dict[str, float]:
        found = self._mixed(start)
        for passed, chance in self._passed.items():
            if _holds(passed, start):
                return {longer: each * _OVERLOOKED for longer, each in found.items()}
            if _holds(start, passed):
                longer = passed if start.endswith(" ") else passed[: len(start) + 1]
                found[longer] = max(found.get(longer, 0) - (1 - _OVERLOOKED) * chance, 0)
        return found

    def likely(self, start: str, least: float) -> dict[str, float]:
        """Every longer start whose probability reaches `least`."""
        found = {}
        for longer, chance in self.branches(start).items():
            if chance >= least:
                found[longer] = chance
                if " " not in longer[:-1]:
                    found |= self.likely(longer, least)
        return found

    def _mixed(self, start: str) -> dict[str, float]:
        mixed: dict[str, float] = {}
        for words, share in self._sources:
            for longer, chance in words.branches(start).items():
                mixed[longer] = mixed.get(longer, 0) + share * chance
        return mixed


def _parent(start: str) -> str:
    key, space, _ = start.partition(" ")
    return key + space if space else key[:-1]


def _with_offers(
    letters: dict[str, float], candidates: dict[str, float], key: str
) -> dict[str, float]:
    """Add, one by one, the candidate that spares the most letters. Each leaves its holder's share."""
    shares = dict(letters)
    left = dict(candidates)
    holder = {start: start[: len(key) + 1] for start in candidates}

    def spared(start: str) -> float:
        letters_more = _length(start) - _length(holder[start])
        return left[start] * max(letters_more, 1) ** POWER * (1 if " " in start else STEM)

    while left and len(shares) < len(letters) + MOST_OFFERS:
        best = max(left, key=spared)
        if holder[best] not in shares or left[best] <= 0:
            del left[best]
            continue
        shares[best] = share = left.pop(best)
        shares[holder[best]] = max(shares[holder[best]] - share, 0)
        for start in left:
            if holder[start] == holder[best]:
                if _holds(best, start):
                    holder[start] = best
                elif _holds(start, best):
                    left[start] -= share
    return shares


POWER, STEM = 1, 1


def _length(start: str) -> int:
    """In characters written, where a whole word brings its space."""
    return start.find(" ") + 1 or len(start)
