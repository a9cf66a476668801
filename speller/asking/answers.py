"""The answers on offer, as a carer types them."""

import unicodedata
from collections.abc import Sequence

from configs.errors import SpellerError
from configs.translations import screen_text

MOST_ANSWERS, MOST_CHARACTERS = 4, 60


def offered_answers(typed: Sequence[str], language: str) -> tuple[str, ...]:
    """Two to four answers: Yes and No if none is typed, and "Something else" beside a lone one."""
    answers = [answer for answer in map(_tidied, typed) if answer]
    if not answers:
        text = screen_text(language, "writing")
        return text["yes"], text["no"]
    if len(answers) > MOST_ANSWERS:
        raise SpellerError(
            f"The screen holds at most {MOST_ANSWERS} answers, and {len(answers)} were given. "
            "Split the question in two."
        )
    if len(answers) == 1:
        answers.append(screen_text(language, "asking")["other"])
    for index, answer in enumerate(answers):
        if len(answer) > MOST_CHARACTERS:
            raise SpellerError(
                f"The answer '{answer}' has {len(answer)} characters. Shorten it to "
                f"{MOST_CHARACTERS}, so that it can be read at a glance."
            )
        if answer.casefold() in map(str.casefold, answers[:index]):
            raise SpellerError(f"The answer '{answer}' is there twice. Make the answers differ.")
    return tuple(answers)


def _tidied(text: str) -> str:
    """One line, with accents composed and nothing invisible."""
    words = ("".join(filter(str.isprintable, word)) for word in text.split())
    return unicodedata.normalize("NFC", " ".join(filter(None, words)))
