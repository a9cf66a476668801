"""A language's common words, from wordfreq, and which kinds of word follow which."""

from functools import cache

import tomli

from configs.translations import LANGUAGES_FOLDER
from speller.writing.alphabets import Alphabet, load_alphabet
from speller.writing.learning import SENTENCE_START
from speller.writing.vocabulary import Spelling, Vocabulary

COMMON_WORDS = 60_000
# A bare spelling this much rarer than the accented one is taken for a typing slip.
_SLIP_RATIO = 12

# Vocabularies, each with its share of the probability.
Mixture = list[tuple[Vocabulary, float]]


class Language:
    def __init__(self, code: str) -> None:
        alphabet = load_alphabet(code)
        grammar = tomli.loads((LANGUAGES_FOLDER / code / "grammar.toml").read_text("utf-8"))
        self._factors: dict[str, dict[str, float]] = grammar["after"]
        self._ending: list[str] = grammar["ending"]
        self._kind_of = {SENTENCE_START: "start"}
        for kind, words in grammar["kinds"].items():
            self._kind_of |= dict.fromkeys(words.split(), kind)
        counts = _common_words(code, alphabet)
        by_kind: dict[str, dict[str, float]] = {}
        for word, count in counts.items():
            by_kind.setdefault(self._kind_of.get(word.lower(), "other"), {})[word] = count
        self._kinds = {
            kind: (Vocabulary(words, alphabet), sum(words.values()))
            for kind, words in by_kind.items()
        }
        self.spelling = Spelling(list(counts), alphabet)

    def may_end_with(self, word: str) -> bool:
        return self._kind_of.get(word.lower(), "other") in self._ending

    def words_after(self, before: str) -> Mixture:
        factors = self._factors.get(self._kind_of.get(before, "other"), {})
        mixture = [
            (words, share * factors.get(kind, 1)) for kind, (words, share) in self._kinds.items()
        ]
        total = sum(share for _, share in mixture)
        return [(words, share / total) for words, share in mixture]


@cache
def load_language(code: str) -> Language:
    return Language(code)


def _common_words(code: str, alphabet: Alphabet) -> dict[str, float]:
    from wordfreq import cB_to_freq, get_frequency_list

    allowed = frozenset(alphabet.letters + alphabet.accented + "'")
    counts: dict[str, float] = {}
    for centibels, words in enumerate(get_frequency_list(code)):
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
    return counts
