"""Which whole words are worth reading, and the slot that each takes."""

from collections.abc import Callable, Mapping, Sequence

from speller.writing.guided import priors
from speller.writing.prediction.predictor import Forecast
from speller.writing.text.draft import Draft
from speller.writing.text.orthography import cased


def choose_words(
    forecast: Forecast, draft: Draft, shown: Mapping[str, int], key: Callable[[str], str]
) -> list[list[str]]:
    """For each key, its words: two spellings can come to one label at the start of a sentence."""
    spellings: dict[str, list[str]] = {}
    for word in forecast.words:
        spellings.setdefault(cased(draft, word), []).append(word)
    written = len(key(draft.word))

    def worth(words: list[str]) -> float:
        # It also brings its space, but is an entry itself.
        spared = max(len(key(words[0])) - written, 1)
        return spared * sum(forecast.words[word] for word in words)

    def is_worth_reading(words: list[str]) -> bool:
        least = priors.KEPT_WORD_WORTH if words[0] in shown else priors.NEW_WORD_WORTH
        return worth(words) >= least

    # The space key writes a word that is all there.
    ranked = sorted(
        (words for label, words in spellings.items() if label != draft.word),
        key=worth,
        reverse=True,
    )
    respelled = [words for words in ranked if len(key(words[0])) == written > 1]
    respelled = respelled[: priors.MOST_RESPELLINGS]
    others = [words for words in ranked if words not in respelled and is_worth_reading(words)]
    return (respelled + others)[: priors.MOST_WORDS]


def assign_slots(
    words: Sequence[str], shown: Mapping[str, int], avoided: int | None = None
) -> dict[str, int]:
    """A word keeps its slot; new ones fill the free slots from the left, but not `avoided`."""
    kept = {word: shown[word] for word in words if shown.get(word, avoided) != avoided}
    free = (slot for slot in range(priors.MOST_WORDS) if slot not in (*kept.values(), avoided))
    return {word: kept[word] if word in kept else next(free) for word in words}
