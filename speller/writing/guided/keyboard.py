"""The pages of the guided keyboard: which keys each has, and how likely each key is."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from configs.translations import screen_text
from speller.writing.guided import keys as places
from speller.writing.guided import priors
from speller.writing.guided.history import EntryHistory
from speller.writing.guided.keys import (
    GuidedKey,
    Keys,
    in_grid,
    in_list,
    urgent_keys,
    weighted,
    with_priors,
)
from speller.writing.guided.offers import assign_slots, choose_words
from speller.writing.menu import common_tools, further_tools
from speller.writing.options import Option, Row
from speller.writing.prediction.learned_words import LearnedWords
from speller.writing.prediction.predictor import Predictor
from speller.writing.text.alphabets import load_alphabet
from speller.writing.text.draft import Draft
from speller.writing.text.editor import Editor
from speller.writing.text.orthography import cased, is_capital, with_character
from speller.writing.text.signs import list_signs

# They follow the letters for as long as the grid has room. All are on the page of signs too.
_COMMON_SIGNS = ".,?'"


class GuidedKeyboard:
    """Builds each page's keys and priors, for one language and one person's words."""

    def __init__(self, language: str, learned: LearnedWords, is_direct: bool = False) -> None:
        self._is_direct = is_direct
        self._language, self._labels = language, screen_text(language, "writing")
        self._alphabet, self._predictor = load_alphabet(language), Predictor(language, learned)
        room = (places.ROWS - 1) * places.CHARACTER_COLUMNS
        self._characters = (self._alphabet.letters + _COMMON_SIGNS)[:room]
        self._urgent = urgent_keys(self._labels, priors.ANSWER, priors.ANSWER, priors.HELP)

    def learn(self, text: str) -> None:
        """Learn the words of a text."""
        self._predictor.learn(text)

    def first_page(self, editor: Editor, history: EntryHistory) -> Keys:
        """The letters. It notes in `history` where it puts the words."""
        draft = editor.draft
        chance = history.delete_prior if draft.text else 0
        delete = Option(self._labels["delete"], "delete", chance, draft.without_entry())
        fixed = (
            GuidedKey(delete, places.wide_place(1)),
            GuidedKey(self._signs(draft), places.wide_place(3)),
            *self._tools(editor),
            *self._urgent,
        )
        keys = with_priors(self._writing_keys(draft, history), fixed)
        return tuple(_discount_if_deleted(key, history) for key in keys)

    def inner_page(self, opened: Option, error_probability: float) -> Keys:
        """The keys inside `opened`, which was entered by mistake with `error_probability`."""
        back = Option(self._labels["back"], "back", max(priors.LEAST_BACK, error_probability))
        fixed = GuidedKey(back, places.BACK), *self._urgent
        return with_priors(_lay_out(opened.inside), fixed)

    def _writing_keys(self, draft: Draft, history: EntryHistory) -> Iterator[GuidedKey]:
        forecast, word = self._predictor.forecast(draft), draft.word
        offers = choose_words(forecast, draft, history.slots, self._alphabet.key)
        # The eyes are still on the word just entered, and must not choose the one that replaces it.
        avoided = history.entered_slot if self._is_direct else None
        offers = offers[: priors.MOST_WORDS - (avoided is not None)]
        history.slots = assign_slots([words[0] for words in offers], history.slots, avoided)
        for words in offers:
            label, chance = cased(draft, words[0]), sum(forecast.words[each] for each in words)
            after = draft.then(draft.before_word + label, gap=True)
            option = Option(label, "complete", chance, after, written=len(word))
            yield GuidedKey(option, places.word_place(history.slots[words[0]]))

        offered = [each for words in offers for each in words]
        letters, passed = forecast.offering(offered), draft.passed.union(offered)
        space = letters[" "] if word or draft.spaced[-1:] in ("", " ") else priors.SPACE_AFTER_SIGN
        ended = 1.0 if draft.gap and draft.text[-1:].isalnum() else space

        def character_option(character: str) -> Option:
            if character.isalpha() or (character == "'" and word):
                after = draft.then(
                    draft.before_word + cased(draft, word + character), passed=passed
                )
                return Option(after.text[-1], "write", letters[character], after)
            chance = ended * priors.PUNCTUATING * forecast.signs.get(character, 0)
            return Option(character, "write", chance, with_character(draft, character))

        yield from in_grid(map(character_option, self._characters), first_row=1)
        space *= 1 - priors.PUNCTUATING * sum(forecast.signs.values())
        option = Option(self._labels["space"], "write", space, draft.adding(" "))
        yield GuidedKey(option, places.wide_place(2))

    def _signs(self, draft: Draft) -> Option:
        labels = self._labels
        signs = list_signs(draft, self._language, is_capital(draft), partial(with_character, draft))
        accents = Option(labels["accents"], "open", 3, inside=signs.accented)
        inside = *signs.digits, *signs.punctuation, signs.recase, accents, signs.join
        chance = priors.SIGNS_IN_WORD if draft.word else priors.SIGNS_BETWEEN_WORDS
        if draft.spaced[-1:].isdigit():
            chance = priors.SIGNS_AFTER_DIGIT
        return Option(labels["signs"], "open", chance, inside=_zero_if_unusable(inside))

    def _tools(self, editor: Editor) -> Keys:
        draft, tools, labels = editor.draft, common_tools(editor, has_answers=True), self._labels
        speak = priors.SPEAK_OTHERWISE
        if draft.text and not editor.has_spoken and not draft.word:
            speak = priors.SPEAK_AFTER_SENTENCE if draft.ends_sentence else priors.SPEAK_AFTER_WORD
        is_between = editor.has_spoken or not draft.text
        quick = priors.PHRASES_BETWEEN_MESSAGES if is_between else priors.PHRASES_OTHERWISE
        weights = priors.MENU | ({"new": priors.NEW_AFTER_SPEAKING} if editor.has_spoken else {})
        inside = tuple(replace(tools[name], weight=each) for name, each in weights.items())
        inside += further_tools(editor)
        menu = priors.MENU_AFTER_SPEAKING if editor.has_spoken else priors.MENU_OTHERWISE
        return (
            GuidedKey(replace(tools["speak"], weight=speak), places.SPEAK),
            GuidedKey(replace(tools["phrases"], weight=quick), places.PHRASES),
            GuidedKey(
                Option(labels["menu"], "open", menu, inside=_zero_if_unusable(inside)),
                places.MENU,
            ),
        )


def _zero_if_unusable(options: Row) -> Row:
    """An option with nothing to do keeps its place, and gives up its weight."""
    return tuple(
        each if each.draft or each.inside or each.action == "rest" else replace(each, weight=0)
        for each in options
    )


def _lay_out(options: Row) -> Iterator[GuidedKey]:
    """Characters stand in a grid with their tools beside it, and all else in a list."""
    if not (options and options[0].action == "write"):
        yield from in_list(options)
        return
    yield from in_grid((each for each in options if len(each.label) == 1), first_row=0)
    for row, tool in enumerate(each for each in options if len(each.label) > 1):
        yield GuidedKey(tool, places.wide_place(row))


def _discount_if_deleted(key: GuidedKey, history: EntryHistory) -> GuidedKey:
    if key.option.action == "delete" or key.option.draft not in history.deleted:
        return key
    return weighted(key, min(key.option.weight * priors.DELETED_SHARE, priors.MOST_DELETED))
