"""The options by which an earlier word is changed, while all that follows it stays."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from speller.writing.lists import MOST_OPTIONS, paged
from speller.writing.options import Option, Row
from speller.writing.text.draft import Draft

# About three times what the screen shows of a message.
_WORDS_OFFERED = 66
_LONGEST_LABEL = 36
_WORD = re.compile(r"[^\W_]+(?:'[^\W_]+)*")


def mend_option(draft: Draft, labels: Mapping[str, str]) -> Option:
    """The menu's key that lists the words. While one is being mended, the key that ends that."""
    if draft.tail:
        return Option(labels["mended"], "mend", draft=draft.mended())
    words = list(_WORD.finditer(draft.spaced))[-_WORDS_OFFERED:]
    counts = Counter(word[0] for word in words)
    options = []
    for word, following in zip(words, [*words[1:], None], strict=False):
        # Words that are alike are told apart by the next one.
        label = f"{word[0]} ({following[0]})" if following and counts[word[0]] > 1 else word[0]
        label, ways = label[:_LONGEST_LABEL], _ways_to_mend(draft, *word.span(), labels)
        question = labels["ask_how"].format(word=label)
        options.append(Option(label, "open", inside=ways, text=question))
    # The first page has the last words, which are those on the screen.
    last = 0 if len(options) <= MOST_OPTIONS else 1 - MOST_OPTIONS
    inside = paged(tuple(options[last:] + options[:last]), labels["earlier_words"])
    return Option(labels["mend"], "open", inside=inside, text=labels["ask_mend"])


def _ways_to_mend(draft: Draft, start: int, end: int, labels: Mapping[str, str]) -> Row:
    text = draft.spaced
    # A draft is being mended for as long as it has a tail, so even the last word gets one.
    before, rest = text[:start], text[end:] or " "
    without = replace(draft.then(before), tail=rest)
    drafts = {
        "mend_rewrite": without,
        # With no earlier entries, delete takes the word's letters one by one.
        "mend_ending": Draft(text[:end], tail=rest),
        "mend_insert": replace(without, tail=f" {text[start:]}"),
        "mend_remove": without.mended(),
    }
    return tuple(Option(labels[key], "mend", draft=each) for key, each in drafts.items())
