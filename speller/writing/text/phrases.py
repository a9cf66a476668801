"""Quick phrases: a text file with one on each line and `## Name` above each category."""

import csv
import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from configs.errors import SpellerError
from configs.limits import MAX_SETTINGS_BYTES
from configs.text_files import read_text
from configs.translations import language_file

# The phrases of each category, in the order in which they are shown.
Phrases = Mapping[str, Sequence[str]]
# The category of the phrases that stand on the first page.
UNSORTED = ""

MAX_PHRASES = 1000
MAX_PHRASE_CHARACTERS = 500
MAX_CATEGORY_CHARACTERS = 36
# Any other line that begins with # is a comment, and so is one that is too long for a name.
_HEADING = re.compile(rf"## ?([^#\s].{{0,{MAX_CATEGORY_CHARACTERS - 1}}}?)(?: #+)?")
_BULLET = re.compile(r"^(?:[-*•·]|\d{1,2}[.)])\s+")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff\u00ad"))


def standard_phrases_path(language: str) -> Path:
    """The file of the quick phrases that a new profile starts with."""
    return language_file(language, "phrases.txt")


@cache
def standard_phrases(language: str) -> Phrases:
    """The quick phrases that a new profile starts with."""
    return read_phrases(standard_phrases_path(language))


def read_plain_text(path: Path, max_bytes: int) -> str:
    """A text file without invisible characters. A word processor's own format is refused."""
    text = read_text(path, max_bytes).translate(_INVISIBLE)
    if "\0" in text or text.startswith(("{\\rtf", "%PDF", "PK\x03\x04")):
        raise SpellerError(f"{path} is not plain text. Save it again as plain text (.txt).")
    return text


def by_category(phrases: Phrases | Sequence[str]) -> dict[str, tuple[str, ...]]:
    """A plain list counts as phrases of no category."""
    if isinstance(phrases, Mapping):
        return {name: tuple(texts) for name, texts in phrases.items()}
    return {UNSORTED: tuple(phrases)}


def every_phrase(phrases: Phrases) -> list[str]:
    """The phrases of all categories."""
    return [text for texts in phrases.values() for text in texts]


def read_phrases(path: Path) -> dict[str, tuple[str, ...]]:
    """The distinct phrases of each category of a file, without bullets, quotes and comments."""
    return parse_phrases(read_plain_text(path, MAX_SETTINGS_BYTES), str(path))


def parse_phrases(text: str, origin: str) -> dict[str, tuple[str, ...]]:
    """As `read_phrases`, from a file's text. Errors name `origin`."""
    found: dict[str, dict[str, None]] = {}
    category = UNSORTED
    for number, line in enumerate(text.splitlines(), 1):
        phrase = _BULLET.sub("", " ".join(line.split()).rstrip(",; "))
        if len(phrase) > 1 and phrase[0] == phrase[-1] == '"':  # as a spreadsheet saves it
            phrase = next(csv.reader([phrase[: csv.field_size_limit()]], delimiter="\t"))[0].strip()
        if heading := _HEADING.fullmatch(phrase):
            alike = (name for name in found if name.casefold() == heading[1].casefold())
            category = next(alike, heading[1])
            found.setdefault(category, {})
        elif phrase and not phrase.startswith("#"):
            phrase = phrase[1:] if phrase.startswith(("\\#", "\\\\")) else phrase
            if len(phrase) > MAX_PHRASE_CHARACTERS:
                raise SpellerError(
                    f"{origin}, line {number}: a phrase may have {MAX_PHRASE_CHARACTERS} "
                    "characters. Put each phrase on a line of its own."
                )
            found.setdefault(category, {})[phrase] = None
    phrases = {name: tuple(texts) for name, texts in found.items()}
    if (count := len(every_phrase(phrases))) > MAX_PHRASES:
        raise SpellerError(
            f"{origin} has {count} phrases, and {MAX_PHRASES} are allowed. "
            "Put # before those that are not needed."
        )
    return phrases


def format_phrases(phrases: Phrases) -> str:
    """The text from which `parse_phrases` gives these phrases back. Empty ones are left out."""
    lines = []
    for category in sorted(phrases, key=lambda name: name != UNSORTED):
        if category != UNSORTED:
            if not _HEADING.fullmatch(heading := f"## {_one_line(category)}"):
                raise SpellerError(
                    f"{category!r} cannot name a category. Give a name of up to "
                    f"{MAX_CATEGORY_CHARACTERS} characters that does not begin with #."
                )
            lines += ["", _quoted(heading)]
        for phrase in filter(None, map(_one_line, phrases[category])):
            lines.append(_quoted("\\" * phrase.startswith(("#", "\\")) + phrase))
    return "".join(f"{line}\n" for line in lines)


def _one_line(text: str) -> str:
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())


def _quoted(line: str) -> str:
    """In quotes if the reader would take some of it for a list's or a spreadsheet's own signs."""
    is_plain = not (_BULLET.match(line) or line.startswith('"') or line.endswith((",", ";")))
    return line if is_plain else '"' + line.replace('"', '""') + '"'
