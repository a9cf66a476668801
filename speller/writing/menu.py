"""Everything that the aid offers besides letters."""

from collections.abc import Mapping, Sequence

from speller.writing.draft import Draft
from speller.writing.options import Option, Row

RECENT_MESSAGES = 8
_LONGEST_LABEL = 36


def help_option(labels: Mapping[str, str]) -> Option:
    """It ends the last row and its confirmation is the first, so one long stare never calls."""
    confirmation = Option(labels["alarm"], "alarm")
    return Option(labels["help"], "help", 0.001, inside=(confirmation,), text=labels["ask_alarm"])


def tools(
    draft: Draft,
    labels: Mapping[str, str],
    *,
    signs: Row,
    phrases: Sequence[str],
    recent: Sequence[str],
    undone: Draft | None,
    has_spoken: bool,
) -> Row:
    """The menu, after those of its options that are likely now. Weights are probabilities."""

    def speak(weight: float) -> Option:
        return Option(labels["speak"], "speak", weight)

    def quick(weight: float) -> Option:
        return Option(labels["phrases"], "open", weight, inside=_sayings(phrases))

    def new(weight: float) -> Option:
        return Option(labels["new"], "new", weight, Draft())

    # Always the same options in the same places, whether or not they have anything to do.
    inside = (
        speak(8),
        quick(8),
        *signs,
        Option(labels["recent"], "open", inside=_sayings(recent)),
        Option(labels["delete_word"], "delete_word", draft=draft.without_word()),
        new(1),
        Option(labels["undo"], "undo", draft=undone),
        Option(labels["rest"], "rest"),
    )
    likely: Row = ()
    if has_spoken:
        # Never a row by itself: a gaze that lingers on Speak must not put the text away.
        likely = quick(0.15), new(0.12)
    elif not draft.text:
        likely = (quick(0.1),)
    elif draft.text.rstrip()[-1:] in (".", "?", "!"):
        likely = (speak(1),)
    weight = 0.04 if likely else 0.001 if draft.word else 0.008
    return (*likely, Option(labels["menu"], "open", weight, inside=inside))


def _sayings(texts: Sequence[str]) -> Row:
    """The first ones take the fewest selections."""
    return tuple(
        Option(_shortened(text), "say", 1 / (place + 2), text=text)
        for place, text in enumerate(texts)
    )


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1].rstrip() + "…"
