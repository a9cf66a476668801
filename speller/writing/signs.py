"""Digits, punctuation, accented letters and capitals, by which any text can be written."""

from collections.abc import Callable

from configs.translations import screen_text
from speller.writing.alphabets import DIGITS, load_alphabet
from speller.writing.draft import Draft
from speller.writing.options import Option


def signs_option(
    draft: Draft, language: str, capitals: bool, add: Callable[[str], Draft], weight: float
) -> Option:
    """`add` gives the draft with one more character."""
    alphabet, labels = load_alphabet(language), screen_text(language, "writing")

    def writing(characters: str, falling: float) -> tuple[Option, ...]:
        return tuple(
            Option(character, "write", 1 / (1 + falling * place), add(character))
            for place, character in enumerate(characters)
        )

    accented = alphabet.accented.upper() if capitals else alphabet.accented
    inside = [
        Option("0–9", "open", inside=writing(DIGITS, 0)),
        Option(" ".join(alphabet.signs[:5]) + " …", "open", inside=writing(alphabet.signs, 0.5)),
        Option(labels["accents"], "open", inside=writing(accented, 0.2)),
    ]
    if draft.text[draft.recased_at :][:1].isalpha():
        inside.insert(0, Option(labels["recase"], "write", 3, draft.recased()))
    if draft.gap:
        inside.append(Option(labels["join"], "write", 0.5, draft.then(draft.text)))
    return Option(labels["signs"], "open", weight, inside=tuple(inside))
