"""Everything that a keyboard offers besides letters."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from speller.writing.lists import paged
from speller.writing.options import Action, Option, Row
from speller.writing.text.draft import Draft
from speller.writing.text.editor import Editor, split_sentences
from speller.writing.text.mending import mend_option
from speller.writing.text.phrases import MAX_PHRASE_CHARACTERS, UNSORTED

_WORST_PAIN = 10
_SENTENCES_OFFERED = 3
# Beside the other tools of the menu, most of which weigh 1.
_RARE, _WHILE_MENDING = 0.5, 8.0
# As likely as the fourth phrase of a list.
_CATEGORY_WEIGHT = 0.2


def help_option(labels: Mapping[str, str]) -> Option:
    """It ends the last row and its confirmation is the first, so one long stare never calls."""
    confirmation = Option(labels["alarm"], "alarm")
    return Option(labels["help"], "help", 0.001, inside=(confirmation,), text=labels["ask_alarm"])


def common_tools(editor: Editor, *, has_answers: bool = False) -> dict[str, Option]:
    """The tools of every keyboard, by the keys of their labels.

    Each is there whether or not it has anything to do, so that the others keep their places. A
    keyboard that `has_answers` has keys for Yes and No, which are then left out of the phrases.
    """
    labels = editor.labels
    left_out = (labels["yes"], labels["no"]) if has_answers else ()
    phrases = _phrase_pages(tuple(editor.phrases.items()), left_out, labels["more"])
    recent = paged(_say_options(editor.recent), labels["more"])
    return {
        "speak": Option(labels["speak"], "speak"),
        "phrases": Option(labels["phrases"], "open", inside=phrases),
        "recent": Option(labels["recent"], "open", inside=recent),
        "delete_word": Option(
            labels["delete_word"], "delete_word", draft=editor.draft.without_word()
        ),
        "new": Option(labels["new"], "new", draft=Draft()),
        "undo": Option(labels["undo"], "undo", draft=editor.undone),
        "rest": Option(labels["rest"], "rest"),
    }


def further_tools(editor: Editor) -> Row:
    """The end of every keyboard's menu, with their weights: pain, mending, saving and sending."""
    labels, draft, settings = editor.labels, editor.draft, editor.settings
    tools = [
        _pain_option(labels),
        replace(mend_option(draft, labels), weight=_WHILE_MENDING if draft.tail else 1),
        _save_option(draft.whole, labels),
    ]
    if settings.allow_copy:
        tools.append(_send_option("copy", editor))
    if settings.type_into:
        tools.append(_send_option("type", editor))
    return tuple(tools)


def tree_tools(editor: Editor, signs: Row) -> Row:
    """The menu, after those of its options that are likely now. Weights are probabilities."""
    tools, draft = common_tools(editor), editor.draft

    def weighted(**weights: float) -> Row:
        return tuple(replace(tools[name], weight=weight) for name, weight in weights.items())

    inside = (
        *weighted(speak=8, phrases=8),
        *signs,
        *weighted(recent=1, delete_word=1, new=1, undo=1, rest=1),
        *further_tools(editor),
    )
    likely: Row = ()
    if editor.has_spoken:
        # Never a row by itself: a gaze that lingers on Speak must not put the text away.
        likely = weighted(phrases=0.15, new=0.12)
    elif not draft.whole:
        likely = weighted(phrases=0.1)
    elif draft.ends_sentence:
        likely = weighted(speak=1)
    weight = 0.04 if likely else 0.001 if draft.word else 0.008
    inside = paged(inside, editor.labels["more"])
    return (*likely, Option(editor.labels["menu"], "open", weight, inside=inside))


@lru_cache(maxsize=4)  # the menu is built again after every letter
def _phrase_pages(
    categories: tuple[tuple[str, tuple[str, ...]], ...], left_out: tuple[str, ...], more: str
) -> Row:
    """The phrases of no category, and a key for each category."""
    unsorted = [each for each in dict(categories).get(UNSORTED, ()) if each not in left_out]
    keys = tuple(
        Option(name, "open", _CATEGORY_WEIGHT, inside=paged(_say_options(texts), more, sort=True))
        for name, texts in categories
        if name != UNSORTED and texts
    )
    return paged(_say_options(unsorted), more, pinned=keys, sort=True)


def _say_options(texts: Sequence[str]) -> Row:
    """The first ones take the fewest selections."""
    return tuple(
        Option(_shortened(text), "say", 1 / (place + 2), text=text)
        for place, text in enumerate(texts)
    )


def _shortened(text: str) -> str:
    """No phrase is so long, but an earlier message may be. It keeps its beginning and its end."""
    half = MAX_PHRASE_CHARACTERS // 4
    return text if len(text) <= MAX_PHRASE_CHARACTERS else f"{text[:half]} … {text[-half:]}"


def _pain_option(labels: Mapping[str, str]) -> Option:
    """All levels and all places weigh the same, so that the keyboard suggests no answer."""
    names = {0: labels["pain_none"], _WORST_PAIN: labels["pain_worst"]}
    levels = (
        Option(names.get(level, str(level)), "say", text=labels["pain_level"].format(level=level))
        for level in range(_WORST_PAIN + 1)
    )
    places = tuple(Option(each, "say", text=each) for each in labels["pain_places"].splitlines())
    where = Option(labels["pain_where"], "open", 4, inside=paged(places, labels["more"]))
    return Option(labels["pain"], "open", inside=(*levels, where), text=labels["ask_pain"])


def _save_option(text: str, labels: Mapping[str, str]) -> Option:
    """It offers the last sentences one by one, and the whole message."""
    whole = " ".join(text.split())
    texts = dict.fromkeys([*reversed(split_sentences(whole)[-_SENTENCES_OFFERED:]), whole])
    offers = tuple(
        Option(each, "save_phrase", text=each)
        for each in texts
        if 0 < len(each) <= MAX_PHRASE_CHARACTERS
    )
    inside = offers and paged((*offers, Option(labels["cancel"], "back")), labels["more"])
    return Option(labels["save_phrase"], "open", _RARE, inside=inside, text=labels["ask_save"])


def _send_option(route: Action, editor: Editor) -> Option:
    """Only its confirmation sends, and refusing is as likely as confirming."""
    labels = editor.labels
    answers = Option(labels[f"confirm_{route}"], route), Option(labels["cancel"], "back")
    question = labels[f"ask_{route}"].format(window=editor.settings.type_into)
    inside = answers if editor.draft.whole.strip() else ()
    return Option(labels[route], "open", _RARE, inside=inside, text=question)
