"""Screen text: one folder a language under languages/, one file a subject."""

from functools import cache
from pathlib import Path

import tomli

LANGUAGES_FOLDER = Path(__file__).parent / "languages"


def languages() -> list[str]:
    return sorted(folder.name for folder in LANGUAGES_FOLDER.iterdir() if folder.is_dir())


@cache
def screen_text(language: str, subject: str) -> dict[str, str]:
    """The phrases of languages/<language>/<subject>.toml; `{name}` marks a blank to fill."""
    return tomli.loads((LANGUAGES_FOLDER / language / f"{subject}.toml").read_text("utf-8"))
