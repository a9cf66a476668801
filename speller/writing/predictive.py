"""Rows in alphabetical order, cut so that likely letters and words take the fewest selections."""

import re
from dataclasses import replace
from functools import partial

from configs.translations import screen_text
from speller.writing.alphabets import load_alphabet
from speller.writing.cutting import cut
from speller.writing.draft import Draft, last_word
from speller.writing.language import load_language
from speller.writing.learning import LearnedWords, word_before
from speller.writing.options import Option, Row, Step
from speller.writing.prediction import Predictor
from speller.writing.signs import signs_option
from speller.writing.ways_out import back_option, delete_within

# The chance of each after a word that can end a sentence; after another, a tenth of it.
_PUNCTUATION = {".": 0.08, ",": 0.02, "?": 0.02}
_LIKELY_APOSTROPHE = 0.01
_SENTENCE_START = re.compile(r"""(^|[.?!]["')]? )[ ¿¡"(]*$""")


class PredictiveKeyboard:
    predicts = True

    def __init__(self, language: str, boards: int, learned: LearnedWords) -> None:
        self._language, self._boards = language, boards
        self._alphabet, self._labels = load_alphabet(language), screen_text(language, "writing")
        self._order = {ord(each): place for place, each in enumerate(" '" + self._alphabet.letters)}
        self._predictor = Predictor(language, learned)

    def first_step(self, draft: Draft, tools: Row, urgent: Option, doubt: float) -> Step:
        delete = Option(
            self._labels["delete"],
            "delete",
            doubt if draft.text else 0,
            draft.without_entry(),
            within=delete_within(self._boards, doubt),
        )
        row = (*self._writing_options(draft), *tools, delete, replace(urgent, within=2))
        return cut(row, self._boards, self._back(row, 0), first=True)

    def next_step(self, row: Row, doubt: float) -> Step:
        return cut(row, self._boards, self._back(row, doubt))

    def signs(self, draft: Draft) -> Row:
        return ()

    def learn(self, text: str) -> None:
        self._predictor.learn(text)

    def _back(self, row: Row, doubt: float) -> Option:
        return back_option(self._language, self._boards, row, doubt)

    def _writing_options(self, draft: Draft) -> Row:
        word, key = draft.word, self._alphabet.key(draft.word)
        prediction = self._predictor.predict(word_before(draft.before_word), word, draft.passed)
        passed = draft.passed.union(prediction.words)
        last = draft.spaced[-1:]
        space = prediction.letters[" "] if word or last in ("", " ") else 0.5
        options = {key + " ": Option(self._labels["space"], "write", space, draft.adding(" "))}
        for letter, chance in prediction.letters.items():
            # An unlikely apostrophe is among the signs.
            if letter.isalpha() or (letter == "'" and word and chance >= _LIKELY_APOSTROPHE):
                after = draft.then(draft.before_word + _cased(draft, word + letter), passed=passed)
                options[key + letter] = Option(after.text[-1], "write", chance, after)
        for spelling, chance in prediction.words.items():
            label = _cased(draft, spelling)
            after = draft.then(draft.before_word + label, gap=True)
            place = f"{self._alphabet.key(spelling)} {label}"
            # Two spellings can come to one label at the start of a sentence.
            chance += options[place].weight if place in options else 0
            options[place] = Option(label, "complete", chance, after, written=len(word))
        ended = 1.0 if draft.gap and draft.text[-1:].isalnum() else space
        if not load_language(self._language).may_end_with(last_word(draft.text)):
            ended /= 10
        rare = 0.5 if last.isdigit() else 0.002 if word else 0.01
        return (
            *(options[at] for at in sorted(options, key=lambda at: at.translate(self._order))),
            *(
                Option(sign, "write", chance * ended, _adding(draft, sign))
                for sign, chance in _PUNCTUATION.items()
            ),
            signs_option(draft, self._language, _is_capital(draft), partial(_adding, draft), rare),
        )


def _adding(draft: Draft, character: str) -> Draft:
    """A space is due after a sign that ends a clause, but not inside 3.5 or 10:30."""
    in_number = draft.text[-1:].isdigit() and character in ".,:"
    return draft.adding(character, gap=character in ".,?!:;" and not in_number)


def _is_shouting(draft: Draft) -> bool:
    """Two capitals in a word make the rest capitals; so does a message of nothing else."""
    if len(draft.word) >= 2:
        return draft.word.isupper()
    return draft.text.isupper() and sum(map(str.isalpha, draft.text[-20:])) >= 4


def _is_capital(draft: Draft) -> bool:
    """Whether the next letter is."""
    starts_sentence = not draft.word and _SENTENCE_START.search(draft.spaced[-100:])
    return bool(starts_sentence) or _is_shouting(draft)


def _cased(draft: Draft, word: str) -> str:
    """`word` in place of the unfinished one, with the capitals that that has or is due."""
    if _is_shouting(draft):
        return word.upper()
    model = draft.word or ("A" if _is_capital(draft) else "")
    start = (new.upper() if old.isupper() else new for old, new in zip(model, word, strict=False))
    return "".join(start) + word[len(model) :]
