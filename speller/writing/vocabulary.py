"""Words with their probabilities, found by how they start."""

from bisect import bisect_left
from collections.abc import Mapping

import numpy as np

from speller.writing.alphabets import Alphabet

_AFTER_ALL = "\U0010ffff"


class Vocabulary:
    """Words are sorted by key, their letters without capitals or accents."""

    def __init__(self, counts: Mapping[str, float], alphabet: Alphabet) -> None:
        keys = alphabet.key("\n".join(counts)).split("\n")
        ordered = sorted(zip(keys, counts, strict=False))
        total = sum(counts.values())
        self.chances = {word: count / total for word, count in counts.items()}
        self._keys = [key + " " for key, _ in ordered]
        self._words = [word for _, word in ordered]
        self._in_order = np.array([self.chances[word] for word in self._words])

    def following(self, key: str) -> dict[str, float]:
        """The probability of the words that go on from `key` with each letter, or with a space."""
        found = {}
        at, stop = self._span(key)
        while at < stop:
            letter = self._keys[at][len(key)]
            _, end = self._span(key + letter)
            found[letter], at = float(self._in_order[at:end].sum()), end
        return found

    def likeliest(self, key: str, count: int) -> list[str]:
        start, stop = self._span(key)
        places = np.arange(stop - start)
        if len(places) > count:
            places = np.argpartition(-self._in_order[start:stop], count)[:count]
        return [self._words[start + place] for place in places]

    def _span(self, key: str) -> tuple[int, int]:
        return bisect_left(self._keys, key), bisect_left(self._keys, key + _AFTER_ALL)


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
