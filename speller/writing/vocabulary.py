"""Words with their probabilities, found by how they start."""

from bisect import bisect_left
from collections.abc import Mapping
from functools import cache, lru_cache
from itertools import accumulate

import numpy as np

from speller.writing.alphabets import Alphabet, load_alphabet

COMMON_WORDS = 60_000
# A bare spelling this much rarer than the accented one is taken for a typing slip.
_SLIP_RATIO = 12
_AFTER_ALL = "\U0010ffff"


class Vocabulary:
    """Each word is held as an entry such as "cancion canción": its key, a space, its spelling.

    A *start* is the beginning of a key, a whole key with its space, or a whole entry.
    """

    def __init__(self, counts: Mapping[str, float], alphabet: Alphabet) -> None:
        keys = alphabet.key("\n".join(counts)).split("\n")
        ordered = sorted(zip(map("{} {}".format, keys, counts), counts.values(), strict=False))
        total = sum(counts.values())
        self._entries = [entry for entry, _ in ordered]
        self._sums = [0.0, *accumulate(count / total for _, count in ordered)]
        self.branches = lru_cache(maxsize=20_000)(self._branches)

    def _branches(self, start: str) -> dict[str, float]:
        """The probability of each start that is one step longer than `start`."""
        found = {}
        at, stop = (bisect_left(self._entries, each) for each in (start, start + _AFTER_ALL))
        while at < stop:
            if start.endswith(" "):
                longer, end = self._entries[at], at + 1
            else:
                longer = self._entries[at][: len(start) + 1]
                end = bisect_left(self._entries, longer + _AFTER_ALL, at, stop)
            found[longer], at = self._sums[end] - self._sums[at], end
        return found


class Spelling:
    """How letters follow each other, for names and other words that are in no list."""

    def __init__(self, words: list[str], alphabet: Alphabet) -> None:
        self._symbols = " '" + alphabet.letters
        size = len(self._symbols)
        places = {ord(symbol): place for place, symbol in enumerate(self._symbols)}
        text = alphabet.key("  " + "  ".join(words) + " ").translate(places)
        codes = np.frombuffer(text.encode("latin-1"), np.uint8).astype(int)
        triples = (codes[:-2] * size + codes[1:-1]) * size + codes[2:]
        counts = np.bincount(triples, minlength=size**3).reshape(size, size, size) + 0.5
        counts[:, 0, 0] = 0
        self._chances = counts / counts.sum(axis=2, keepdims=True)

    def following(self, key: str) -> dict[str, float]:
        """The probability of each next letter, and of the space."""
        first, second = (max(self._symbols.find(each), 0) for each in ("  " + key)[-2:])
        return dict(zip(self._symbols, self._chances[first, second].tolist(), strict=True))


@cache
def common_words(language: str) -> tuple[Vocabulary, Spelling]:
    from wordfreq import cB_to_freq, get_frequency_list

    alphabet = load_alphabet(language)
    allowed = frozenset(alphabet.letters + alphabet.accented + "'")
    counts: dict[str, float] = {}
    for centibels, words in enumerate(get_frequency_list(language)):
        if len(counts) >= COMMON_WORDS:
            break
        usable = (word for word in words if allowed.issuperset(word) and word[0] != "'")
        counts.update(dict.fromkeys(usable, cB_to_freq(-centibels)))
    for word in [word for word in counts if not word.isascii()]:
        bare = alphabet.key(word)
        if word in counts and 0 < counts.get(bare, 0) * _SLIP_RATIO < counts[word]:
            counts[word] += counts.pop(bare)
    for word in alphabet.never_offered:
        counts.pop(word, None)
    for word in alphabet.capitalised:
        counts[word] = counts.pop(word.lower(), 0)
    return Vocabulary(counts, alphabet), Spelling(list(counts), alphabet)
