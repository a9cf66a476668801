"""Choosing a person's voice, adding neural voices, and trying the alarm."""

import re

from PyQt6.QtCore import QLocale
from PyQt6.QtWidgets import QInputDialog, QWidget

from configs.errors import SpellerError
from configs.settings.writing import SYSTEM_VOICE
from speller.console import theme
from speller.console.language import tr
from speller.console.people.actions import Actions
from speller.console.people.file_dialogs import ask_file
from speller.console.people.installing import InstallPanel
from speller.console.people.widgets import Choice, PercentSlider, column, form, push, row, tick_box
from speller.console.sound_panel import SoundPanel
from speller.console.theme import PlainLabel
from speller.profiles import Profile
from speller.sound.piper_voices import (
    PiperVoice,
    fetch_voice,
    has_piper,
    hub_voices,
    installed_voices,
)
from speller.sound.voice import check_voice, try_voice

_HUB_NAME = re.compile(r"([a-z]+_[A-Z]+)-(\w+)-(x_low|low|medium|high)")


def voice_title(name: str) -> str:
    """A voice's speaker, country and quality, if it is named as on the hub; or else its name."""
    if not (match := _HUB_NAME.fullmatch(name)):
        return name
    place, speaker, quality = match.groups()
    parts = speaker.replace("_", " ").title(), QLocale(place).nativeTerritoryName()
    return " · ".join([*filter(None, parts), tr(f"quality_{quality}")])


def listen(actions: Actions, owner: QWidget, profile: Profile, text: str | None = None) -> None:
    """Say `text`, or a sample, as the person's speller would."""

    def speak() -> None:
        if fault := try_voice(profile.settings(), profile.folder, text):
            raise SpellerError(fault)

    actions.in_background(owner, speak, lambda _: actions.say(tr("spoken")), "voice_failed")


class VoiceSection(QWidget):
    """The voice, its speed and its volume, each saved as it is changed."""

    def __init__(self, actions: Actions, profile: Profile) -> None:
        super().__init__()
        self._actions, self._profile = actions, profile
        settings = profile.settings()
        self._language, voice = settings.language, settings.voice
        self.voice, self.fault = Choice({}, None, self._choose), PlainLabel()
        self.speed = PercentSlider(
            voice.speed, 0.5, 2, lambda share: actions.save(profile, {"voice.speed": share})
        )
        self.volume = PercentSlider(
            voice.volume, 0.1, 1, lambda share: actions.save(profile, {"voice.volume": share})
        )
        echo = tick_box(
            tr("echo"),
            settings.writing.echo,
            lambda on: actions.save(profile, {"writing.echo": on}),
        )
        self.listen = push("listen", lambda: listen(actions, self, profile), "main")
        self._adding = (
            push("download_voice", self._list_hub),
            push("voice_from_file", self._from_file),
        )
        self.install = InstallPanel(actions.installer, "voice")
        actions.installer.changed.connect(self._list)
        sound = SoundPanel(tries_voice=False)
        sound.set_settings(settings, profile.folder)
        rows = form({tr("voice"): self.voice, tr("speed"): self.speed, tr("volume"): self.volume})
        buttons = row(self.listen, *self._adding, None)
        column(rows, echo, buttons, self.fault, self.install, sound, None, on=self)
        self._list()

    def _list(self) -> None:
        settings, folder = self._profile.settings(), self._profile.folder
        names = [each.name for each in installed_voices(folder) if each.language == self._language]
        chosen = settings.voice.name
        titles = {name: voice_title(name) for name in (SYSTEM_VOICE, *names, chosen)}
        self.voice.fill(titles | {SYSTEM_VOICE: tr("system_voice")}, chosen)
        for each in self._adding:
            each.setEnabled(has_piper())
        fault = check_voice(settings, folder)
        self.fault.show_text(tr("voice_missing") if fault else "", theme.POOR)
        self.fault.setVisible(bool(fault))

    def _choose(self, name: str) -> None:
        self._actions.save(self._profile, {"voice.name": name})
        self._list()

    def _list_hub(self) -> None:
        self._actions.in_background(
            self, lambda: hub_voices(self._language), self._offer, "download_failed"
        )

    def _offer(self, voices: list[PiperVoice]) -> None:
        self._actions.say("")
        if not self.isVisible():  # a run has begun meanwhile
            return
        names = {f"{voice_title(each.name)} ({each.megabytes} MB)": each.name for each in voices}
        title, is_given = QInputDialog.getItem(
            self, "ssvep-speller", tr("ask_voice"), list(names), editable=False
        )
        if is_given and title in names:
            self._actions.in_background(
                self, lambda: fetch_voice(names[title]), self._adopt, "download_failed"
            )

    def _from_file(self) -> None:
        # It may be the person's own banked voice, so it goes where their backup finds it.
        if file := ask_file(self, "voice_from_file", "*.onnx"):
            folder = self._profile.folder
            self._actions.in_background(
                self, lambda: fetch_voice(str(file), folder), self._adopt, "voice_unusable"
            )

    def _adopt(self, voices: list[PiperVoice]) -> None:
        if voices[0].language == self._language:
            self._choose(voices[0].name)
        else:
            self._actions.say(tr("voice_of_other_language"), theme.POOR)
