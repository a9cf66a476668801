"""What the Start tab offers, and the command and settings that a choice comes to."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from operator import attrgetter
from pathlib import Path
from typing import Any, Protocol

from configs.errors import SpellerError
from configs.loading import Layer, flag_layer, load_settings
from configs.settings import Settings
from configs.sources import OFFERED_SOURCES
from speller.console.language import tr, tr_or
from speller.profiles import Profile, profile_names, writing_folder

# What the sources ask for, by key. Sources that name one key share its line of the form,
# which comes after the lines that are theirs alone.
_ASKED = [each for kind in OFFERED_SOURCES.values() for each in kind.fields]
FIELDS = {each.key: each for each in sorted(_ASKED, key=_ASKED.count)}
DIRECT = "--keyboard=direct"
KEYBOARDS = ("guided", "direct", "predictive", "three-step")


@dataclass(frozen=True)
class Task:
    """Something that the console can start: Python's arguments, and what it needs."""

    title: str
    arguments: tuple[str, ...]
    takes_profile: bool = True
    needs_profile: bool = False
    takes_device: bool = True
    flickers: bool = True
    # Someone depends on it to call for help.
    writes: bool = False
    # Its flicker is that of the person's keyboard, and not always that of boards.
    follows_keyboard: bool = False

    def shows_direct_keyboard(self, settings: Settings) -> bool:
        """Whether most of the screen will flicker, which the seizure warning must say."""
        return DIRECT in self.arguments or (self.follows_keyboard and settings.is_direct)

    @property
    def caption(self) -> str:
        """Its title in the console's language: the phrase `task_<title>`, if there is one."""
        return tr_or(f"task_{self.title}", self.title)


def speller_command(*words: str) -> tuple[str, ...]:
    """Python's arguments for a `speller` command."""
    return ("-m", "speller", *words)


WRITE = Task("write", speller_command("spell"), writes=True, follows_keyboard=True)
ACTIVITIES = (
    WRITE,
    Task("calibrate", speller_command("calibrate"), needs_profile=True, follows_keyboard=True),
    Task(
        "sweep",
        speller_command("calibrate", "--preset", "sweep"),
        needs_profile=True,
    ),
    Task("maze", speller_command("maze"), takes_profile=False),
    Task("demo", speller_command("demo"), takes_profile=False, takes_device=False),
)
HEADSET_FIT = Task("fit", ("-m", "speller.console.headset_fit"), flickers=False)
REPORT = Task("report", speller_command("report"), flickers=False)
DOCTOR = Task("doctor", speller_command("doctor", "--json"), flickers=False)


class RunChoices(Protocol):
    """For whom, and with which settings, a task is run."""

    def arguments(self, task: Task) -> list[str]:
        """Python's arguments for `task`."""

    def settings(self, task: Task) -> dict[str, Any]:
        """The contents of a settings file, to lay over the profile."""

    def remember(self, task: Task) -> None:
        """Keep whatever the next day should begin with."""

    def effective_settings(self) -> Settings:
        """The settings that writing would use."""

    def writing_folder(self) -> Path:
        """The folder in which writing would keep its text."""


@dataclass(frozen=True)
class Choices:
    """The values of the Start tab's form."""

    profile: str | None
    device: str
    language: str
    monitor: int = 0
    fullscreen: bool = True
    turned: bool = False
    # The settings among FIELDS that are not empty, by key.
    fields: Mapping[str, str | tuple[str, ...]] = field(default_factory=dict)
    keyboard: str = Settings().writing.keyboard

    @classmethod
    def of(cls, profile: str | None) -> "Choices":
        """The choices that a profile made last time; the defaults for None."""
        settings = load_settings(Profile(profile).layer()) if profile else Settings()
        source, screen = settings.source, settings.screen
        is_chosen = "kind" in source.model_fields_set and source.kind in OFFERED_SOURCES
        kept = {key: attrgetter(key)(settings) for key in FIELDS if FIELDS[key].is_setting}
        return cls(
            profile,
            source.kind if is_chosen else next(iter(OFFERED_SOURCES)),
            settings.language,
            screen.monitor,
            screen.fullscreen or "fullscreen" not in screen.model_fields_set,
            source.turned,
            {key: value for key, value in kept.items() if value},
            settings.writing.keyboard,
        )

    def remember(self, task: Task) -> None:
        """Save the choices in the profile. A simulated try-out leaves its device as it was."""
        if self.profile:
            is_real = task.takes_device and self.device != "simulated"
            Profile(self.profile).update(self._flags(with_device=is_real))

    def arguments(self, task: Task) -> list[str]:
        """Python's arguments for `task`, with the profile if the task is to use it."""
        # With "=", a profile named "--help" is still a name.
        named = [f"--profile={self.profile}"] if self.profile and self._is_personal(task) else []
        return [*task.arguments, *named]

    def settings(self, task: Task) -> dict[str, Any]:
        """The contents of a settings file, checked."""
        if task.needs_profile and not self.profile and self.device != "simulated":
            raise SpellerError(tr("needs_profile"))
        layer = flag_layer(self._flags(with_device=task.takes_device))
        load_settings(Layer("Your choices", layer.values))
        return dict(layer.values)

    def effective_settings(self) -> Settings:
        """The settings that writing would use. Faults in them are refused elsewhere."""
        name = self._writing_profile()
        with suppress(SpellerError):
            chosen = flag_layer({"language": self.language, "source.kind": self.device})
            return load_settings(*([Profile(name).layer()] if name else []), chosen)
        return Settings(language=self.language)

    def writing_folder(self) -> Path:
        """The folder in which writing would keep its text."""
        return writing_folder(self._writing_profile())

    def screen_flags(self) -> dict[str, Any]:
        """The choice of monitor, under dotted settings keys."""
        return {"screen.monitor": self.monitor, "screen.fullscreen": self.fullscreen}

    def device_flags(self) -> dict[str, Any]:
        """The choice of device and what it asks for, under dotted settings keys."""
        kind = OFFERED_SOURCES[self.device]
        flags: dict[str, Any] = {
            "source.kind": kind.name,
            "source.turned": self.turned and kind.can_be_turned,
        }
        for each in kind.fields:
            if each.is_setting:
                value = self.fields.get(each.key)
                flags[each.key] = list(value) if isinstance(value, tuple) else value
        return flags

    def _writing_profile(self) -> str | None:
        return self.profile if self._is_personal(WRITE) else None

    def _is_personal(self, task: Task) -> bool:
        """Whether `task` uses the profile. A simulated user must not train or write in one."""
        return task.takes_profile and self.device != "simulated"

    def _flags(self, with_device: bool) -> dict[str, Any]:
        flags = {"language": self.language, "writing.keyboard": self.keyboard}
        return flags | self.screen_flags() | (self.device_flags() if with_device else {})


def latest_profile() -> str | None:
    """The name of the profile whose settings changed last; None if there is none."""
    return max(
        profile_names(), key=lambda name: Profile(name).settings_path.stat().st_mtime, default=None
    )
