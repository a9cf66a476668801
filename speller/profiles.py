"""A person's settings, model, words and messages, in one folder under their name."""

import sys
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import tomli
import tomli_w

from configs.classes import CLASS_NAMES, ClassName, parse_class
from configs.errors import SpellerError, suggestion
from configs.folders import data_folder, private_folder, write_whole
from configs.limits import MAX_SETTINGS_BYTES
from configs.loading import Layer, file_layer, flag_layer, load_settings
from configs.settings import Settings
from configs.settings.display import StimulusSettings
from configs.settings.source import SourceSettings
from configs.text_files import read_text

_LONGEST_FOLDER_NAME = 150
_WINDOWS_DEVICES = {"con", "prn", "aux", "nul"} | {
    f"{port}{digit}" for port in ("com", "lpt") for digit in "0123456789¹²³"
}


def profile_names() -> list[str]:
    found = (data_folder() / "profiles").glob("*/settings.toml")
    return sorted((unquote(path.parent.name) for path in found), key=str.casefold)


def writing_folder(profile: str | None) -> Path:
    """Where the text, words and phrases of `profile` are kept, or those of nobody named."""
    return data_folder() / "unnamed" if profile is None else Profile(profile).folder


class Profile:
    """Any name will do, and letter case makes no difference."""

    def __init__(self, name: str) -> None:
        name = _plain(name)
        if not name or not name.isprintable():
            raise SpellerError(f"{name!r} cannot name a profile. Give a name such as Ana.")
        known = {_plain(each).casefold(): each for each in profile_names()}
        self.name = known.get(name.casefold(), name)
        folder_name = _folder_name(self.name)
        if len(folder_name.encode()) > _LONGEST_FOLDER_NAME:
            raise SpellerError(f"The profile name '{name[:30]}…' is too long. Give a shorter one.")
        self.folder = data_folder() / "profiles" / folder_name
        self.settings_path = self.folder / "settings.toml"
        self.model_path = self.folder / "model.npz"

    def exists(self) -> bool:
        return self.settings_path.is_file()

    def require(self) -> None:
        if not self.exists():
            others = f"{suggestion(self.name, names)} " if (names := profile_names()) else ""
            raise SpellerError(
                f"There is no profile '{self.name}'. {others}"
                "To make one, run: speller profile set NAME"
            )

    def layer(self) -> Layer:
        self.require()
        try:
            load_settings(layer := file_layer(self.settings_path))
        except SpellerError:
            values = _before_cut(read_text(self.settings_path, MAX_SETTINGS_BYTES))
            if values is None:
                raise
            match values:
                case {"decoder": {"model": str(model)}}:
                    values["decoder"]["model"] = self.folder / model
            load_settings(layer := Layer(str(self.settings_path), values))
            print(f"{self.settings_path} is cut off; its end is left out.", file=sys.stderr)
        return layer

    def settings(self) -> Settings:
        """The defaults, while there is no such profile."""
        return load_settings(self.layer()) if self.exists() else Settings()

    def refuse_stand_in(self, source: SourceSettings) -> None:
        """A patient's model and boards must not be replaced by a replayed or made-up person's."""
        if source.is_stand_in and self.settings().source.is_person:
            raise SpellerError(
                f"This is a {source.kind} person, and {self.name} wears a real headset. "
                "To try things out, give another --profile."
            )

    def update(self, changes: Mapping[str, Any]) -> None:
        """Set dotted keys such as `decoder.pace`; None takes a key out. A bad value saves none."""
        values = dict(self.layer().values) if self.exists() else {}
        for name, value in flag_layer(changes).values.items():
            is_section = isinstance(value, dict) and isinstance(values.get(name), dict)
            values[name] = {**values[name], **value} if is_section else value
        for dotted in (key for key, value in changes.items() if value is None):
            section, _, key = dotted.rpartition(".")
            (values.get(section, {}) if section else values).pop(key, None)
        checked = load_settings(Layer(f"Profile '{self.name}'", values))
        stored = {"version": checked.version, **checked.model_dump(exclude_unset=True)}
        for folder in (data_folder(), self.folder.parent, self.folder):
            private_folder(folder)
        write_whole(self.settings_path, tomli_w.dumps(self._storable(stored)))

    def _storable(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {key: self._storable(each) for key, each in value.items() if each is not None}
        if isinstance(value, Path):
            # Paths count from the profile's folder, which can then move to another computer.
            path, folder = value.absolute(), self.folder.absolute()
            return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()
        return value


def _before_cut(text: str) -> dict[str, Any] | None:
    """The settings that are whole, without a last line or table that is not."""
    *lines, last = text.split("\n")
    if last.endswith(('"', "'")) and last.count(last[-1]) % 2 == 0:
        return None  # a closed text is whole, so its fault is a mistake
    for dropped in range(min(len(lines), 20) + 1):
        try:
            values = tomli.loads("\n".join(lines[: len(lines) - dropped]))
        except (ValueError, RecursionError) as error:
            if "end of document" in str(error):
                continue
            return None
        match values:
            case {"stimulus": {"frequencies": dict(table)}} if len(table) < 2:
                del values["stimulus"]["frequencies"]
        return values
    return None


def chosen_boards(
    now: Mapping[ClassName, float], boards: str | None, frequencies: str | None
) -> dict[ClassName, float]:
    """The table that two typed lists come to. A board keeps its frequency unless given one."""
    names = list(now) if boards is None else [_board(each) for each in _listed(boards)]
    if frequencies is None:
        hertz = [{**StimulusSettings().frequencies, **now}[name] for name in names]
    else:
        try:
            hertz = [float(each) for each in _listed(frequencies)]
        except ValueError as error:
            raise SpellerError(f"--frequencies takes numbers, as in 7.5,6: {error}.") from error
    if len(hertz) != len(names):
        raise SpellerError(
            f"Give one frequency for each board ({', '.join(names)}), with a point in decimals; "
            f"found {len(hertz)}. --boards changes the boards."
        )
    if len(set(hertz)) < max(len(hertz), 2):
        raise SpellerError("Give two or more boards, each once and with a frequency of its own.")
    return dict(zip(names, hertz, strict=True))


def _listed(text: str) -> list[str]:
    return text.replace(",", " ").replace(";", " ").split()


def _board(text: str) -> ClassName:
    if (name := parse_class(text)) is None:
        raise SpellerError(f"'{text}' is not a board. {suggestion(text, CLASS_NAMES)}")
    return name


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split())


def _folder_name(name: str) -> str:
    """The name, with whatever could mean something in a path percent-encoded."""

    def encoded(character: str) -> str:
        return "".join(f"%{byte:02X}" for byte in character.encode())

    if name.casefold() in _WINDOWS_DEVICES:
        return encoded(name[0]) + name[1:]
    return "".join(each if each.isalnum() or each in " -_" else encoded(each) for each in name)
