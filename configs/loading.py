"""Settings from presets, files and flags, laid over each other and checked."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomli
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from configs.classes import CLASS_NAMES
from configs.errors import SpellerError, suggestion
from configs.limits import MAX_SETTINGS_BYTES
from configs.settings import Settings
from configs.text_files import read_text

PRESETS_FOLDER = Path(__file__).parent / "presets"
# What a stored profile or session had that names no keyboard. Those stored today name theirs.
UNNAMED_KEYBOARD = "predictive"
_PATH_KEYS = (
    ("source", "file"),
    ("replayed", "recordings"),
    ("cortex", "certificate"),
    ("brainflow", "file"),
    ("decoder", "model"),
    ("session", "folder"),
)
# What word processors put in place of the characters that were typed.
_PLAIN_CHARACTERS = str.maketrans("“”‘’\u00a0\u2212", "\"\"'' -")


@dataclass(frozen=True)
class Layer:
    """Some settings, and the name that an error in them is reported under."""

    origin: str
    values: Mapping[str, Any]
    # A file's own text, in which to find the line of an error.
    text: str = ""


def preset_names() -> list[str]:
    """The names of the shipped presets, sorted."""
    return sorted(path.stem for path in PRESETS_FOLDER.glob("*.toml"))


def preset_layer(name: str) -> Layer:
    """The settings of a preset. An unknown name raises `SpellerError`."""
    if name.casefold() not in preset_names():
        raise SpellerError(f"There is no preset '{name}'. {suggestion(name, preset_names())}")
    return file_layer(PRESETS_FOLDER / f"{name.casefold()}.toml")


def _parse_toml(text: str, path: Path) -> dict[str, Any]:
    try:
        try:
            return tomli.loads(text)
        except tomli.TOMLDecodeError:
            return tomli.loads(text.translate(_PLAIN_CHARACTERS))
    except (ValueError, RecursionError) as error:
        lines = text.rstrip().split("\n")
        place = re.search(r"at line (\d+)", str(error))
        number = min(int(place[1]), len(lines)) if place else len(lines)
        raise SpellerError(
            f"{path} is not valid TOML in line {number}, {lines[number - 1].strip()[:80]!r}: "
            f"{str(error).partition(' (at ')[0]}. Write each setting as key = value, with text in "
            "quotes (single ones around a Windows path), true and false in small letters, and a "
            "point in decimals."
        ) from error


def file_layer(path: Path) -> Layer:
    """A settings file. Paths in it count from its own folder."""
    return text_layer(read_text(path, MAX_SETTINGS_BYTES), path)


def text_layer(text: str, path: Path) -> Layer:
    """`text`, as if it were the file at `path`."""
    try:
        values = _with_plain_keys(_parse_toml(text, path), str(path))
    except RecursionError as error:
        raise SpellerError(f"{path} nests too deeply to be a settings file.") from error
    for section, key in _PATH_KEYS:
        table = values.get(section)
        if isinstance(table, dict) and isinstance(table.get(key), str):
            given = Path(table[key])
            is_at_home = given.parts[:1] == ("~",)
            table[key] = given.expanduser() if is_at_home else path.absolute().parent / given
    return Layer(str(path), values, text)


def flag_layer(flags: Mapping[str, Any]) -> Layer:
    """Flags under dotted keys such as `decoder.method`; None stands for a flag not given."""
    values: dict[str, Any] = {}
    for dotted, value in flags.items():
        if value is not None:
            section, _, key = dotted.rpartition(".")
            (values.setdefault(section, {}) if section else values)[key] = value
    return Layer("The command line", values)


def load_settings(*layers: Layer, base: Settings | None = None) -> Settings:
    """Later layers win key by key. A table of frequencies is one value, replaced whole."""
    settings = base or Settings()
    for layer in layers:
        values = settings.model_dump(exclude_unset=True)
        for name, value in layer.values.items():
            is_section = isinstance(value, Mapping) and isinstance(values.get(name), dict)
            values[name] = {**values[name], **value} if is_section else value
        try:
            settings = Settings.model_validate(values)
        except ValidationError as error:
            lines = (f"{_place(layer, each)}: {_explain(each)}" for each in error.errors()[:10])
            raise SpellerError("\n".join(lines)) from error
    return settings


def _with_plain_keys(table: dict[str, Any], origin: str) -> dict[str, Any]:
    plain: dict[str, Any] = {}
    for key, value in table.items():
        name = _plain_key(key)
        if name in plain:
            raise SpellerError(f"{origin}: '{key}' is given twice. Keep one of them.")
        plain[name] = _with_plain_keys(value, origin) if isinstance(value, dict) else value
    return plain


def _plain_key(key: str) -> str:
    return key.strip().casefold().replace("-", "_")


def _place(layer: Layer, problem: ErrorDetails) -> str:
    """With the first line that names the most of the key, where there is a file."""
    wanted = [str(step) for step in problem["loc"]]
    heading: list[str] = []
    most, place = 0, layer.origin
    for number, line in enumerate(layer.text.split("\n"), start=1):
        if found := re.match(r"\s*(?:\[([^\[\]]+)\]|([^#=]+)=)", line):
            steps = [_plain_key(step.strip("\"' ")) for step in (found[1] or found[2]).split(".")]
            heading, key = (steps, steps) if found[1] else (heading, heading + steps)
            if len(key) > most and key == wanted[: len(key)]:
                most, place = len(key), f"{layer.origin}, line {number}"
    return place


def _explain(problem: ErrorDetails) -> str:
    steps = [str(step) for step in problem["loc"] if step != "[key]"]
    key, given = ".".join(steps), problem["input"]
    if problem["type"] == "extra_forbidden":
        return f"'{key}' is not a setting. {_likely_key(steps)}"
    if key == "version":
        return f"version {given!r} is not one that this release reads. Update ssvep-speller."
    if problem["loc"][-1:] == ("[key]",):
        return f"'{key}' is not a board. {suggestion(str(given), CLASS_NAMES)}"
    if problem["type"] == "literal_error":
        choices = problem["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        return f"{key} cannot be {given!r}. {suggestion(str(given), choices)}"
    reason = problem["msg"].removeprefix("Value error, ").replace("Input", "it").rstrip(".")
    reason += "" if reason.endswith("?") else "."
    return f"{key} cannot be {given!r:.80}: {reason}"


def _likely_key(steps: list[str]) -> str:
    sections = {
        name: list(field.annotation.model_fields)
        for name, field in Settings.model_fields.items()
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel)
    }
    homes = [f"[{name}]" for name, keys in sections.items() if steps[-1] in keys]
    if homes:
        return f"It belongs under {' or '.join(homes)}."
    if steps[-1] in Settings.model_fields:
        return "It belongs at the top of the file, above the first [section]."
    nearby = sections.get(steps[0], []) if len(steps) > 1 else Settings.model_fields
    return suggestion(steps[-1], nearby)
