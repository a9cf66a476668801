"""If it goes badly: what a carer sees, beside the control that helps."""

from collections.abc import Mapping
from functools import partial
from typing import Any, get_args

from PyQt6.QtCore import QUrl
from PyQt6.QtGui import QDesktopServices
from PyQt6.QtWidgets import QFrame, QLayout, QPushButton, QWidget

from acquisition.sessions.writing import sessions_folder
from configs.classes import CLASS_NAMES, ClassName
from configs.loading import preset_layer
from configs.settings import Settings
from configs.settings.decoder import Pace
from configs.settings.display import StimulusSettings
from speller.console import theme
from speller.console.advice import AdviceLabel, disk_state, findings_in_words
from speller.console.choices import DOCTOR, KEYBOARDS
from speller.console.language import tr
from speller.console.people.actions import Actions, Result
from speller.console.people.widgets import (
    Choice,
    PercentSlider,
    ask_which,
    column,
    form,
    hint,
    push,
    row,
    tick_box,
)
from speller.console.theme import PlainLabel
from speller.profiles import Profile

_REST_MINUTES = (1, 2, 5, 10, 30)
_FEWEST_BOARDS = 2
# Two boards nearer than this could not be told apart.
_LEAST_STEP_HZ = 0.25


def _gentle_settings(settings: Settings) -> dict[str, Any]:
    """The gentle preset of the person's keyboard, under dotted keys."""
    preset, section = ("direct-gentle", "direct") if settings.is_direct else ("gentle", "stimulus")
    return {f"{section}.{key}": each for key, each in preset_layer(preset).values[section].items()}


def free_frequency(board: ClassName, settings: Settings) -> float:
    """A frequency for a board that comes back: its usual one, or else another that is unused."""
    usual, used = StimulusSettings().frequencies, settings.stimulus.frequencies.values()
    gentle = preset_layer("gentle").values["stimulus"]["frequencies"]
    table: Mapping[ClassName, float] = gentle if min(used) >= min(gentle.values()) else usual
    offered = (table[board], *table.values())
    return next(hz for hz in offered if all(abs(hz - each) >= _LEAST_STEP_HZ for each in used))


class RemediesSection(QWidget):
    """One row for each trouble in the carers' guide. A change is saved at once."""

    def __init__(self, actions: Actions, profile: Profile) -> None:
        super().__init__()
        self._actions, self._profile = actions, profile
        settings = profile.settings()
        self._flicker = "direct" if settings.is_direct else "stimulus"
        # Those that boards had when they were switched off here.
        self._frequencies = dict(settings.stimulus.frequencies)
        self.findings = AdviceLabel()
        self.findings.hide()
        self.check = push("task_doctor", self._check)
        paces = {pace: tr(f"pace_{pace}") for pace in get_args(Pace)}
        self.pace = Choice(paces, settings.decoder.pace, partial(self._set, "decoder.pace"))
        keyboards = {name: tr(f"keyboard_{name}") for name in KEYBOARDS}
        self.keyboard = Choice(keyboards, settings.writing.keyboard, self._set_keyboard)
        self.boards = {
            name: tick_box(
                f"{theme.ARROWS[name]} {tr(f'board_{name}')}",
                name in settings.stimulus.frequencies,
                partial(self._switch_board, name),
            )
            for name in CLASS_NAMES
        }
        for box in self.boards.values():
            box.setEnabled(not settings.is_direct)
        contrast = partial(self._set, f"{self._flicker}.contrast")
        self.contrast = PercentSlider(settings.stimulus_in_use.contrast, 0.05, 1, contrast)
        self.gentle, self.reset = push("gentle", self._soften), push("reset_boards", self._reset)
        after = settings.writing.rest_after_seconds
        times = sorted({after, *(60.0 * each for each in _REST_MINUTES)} - {0})
        rests = {each: tr("rest_after", minutes=f"{each / 60:.3g}") for each in times}
        self.rest = Choice(
            rests | {0.0: tr("rest_never")}, after, partial(self._set, "writing.rest_after_seconds")
        )
        sessions: QUrl = QUrl.fromLocalFile(str(folder := sessions_folder(settings)))
        self.open_sessions = push("open_recordings", partial(QDesktopServices.openUrl, sessions))
        self.open_sessions.setEnabled(folder.is_dir())
        boards = row(*self.boards.values(), None)
        boards.setSpacing(20)
        troubles: dict[str, tuple[QWidget | QLayout, ...]] = {
            "signal": (row(self._link("fit"), self.check, None), self.findings),
            "wrong": (form({tr("pace"): self.pace}),),
            "slow": (row(self._link("calibration"), None), form({tr("keyboard"): self.keyboard})),
            "board": (boards,),
            "eyes": (form({tr("contrast"): self.contrast}), row(self.gentle, self.reset, None)),
            "waking": (form({tr("rest"): self.rest}),),
            "names": (row(self._link("names"), None),),
            "voice": (row(self._link("voice"), None),),
            "faint": (row(self._link("ask"), None),),
            "disk": (PlainLabel(*disk_state(settings)), row(self.open_sessions, None)),
        }
        column(*(_trouble(key, *parts) for key, parts in troubles.items()), None, on=self)

    def _link(self, section: str) -> QPushButton:
        name = self._profile.name
        return push(f"section_{section}", lambda: self._actions.person_wanted.emit(name, section))

    def _set(self, key: str, value: object) -> None:
        self._actions.save(self._profile, {key: value})

    def _set_keyboard(self, name: str) -> None:
        if (name == "direct") == (self._flicker == "direct"):
            self._set("writing.keyboard", name)
        else:  # the other rows now stand for other settings
            self._save_and_show_again({"writing.keyboard": name}, "saved_calibrate")

    def _switch_board(self, name: ClassName, is_on: bool) -> None:
        settings = self._profile.settings()
        table = {each: hz for each, hz in settings.stimulus.frequencies.items() if each != name}
        if is_on:
            earlier = self._frequencies.get(name)
            is_free = earlier and earlier not in table.values()
            table[name] = earlier if earlier and is_free else free_frequency(name, settings)
        if len(table) < _FEWEST_BOARDS:
            self._actions.say(tr("two_boards"), theme.POOR)
        elif self._actions.save(self._profile, {"stimulus.frequencies": table}):
            return
        self.boards[name].setChecked(not is_on)

    def _soften(self) -> None:
        if ask_which(self, tr("ask_gentle"), "use_it"):
            settings = self._profile.settings()
            changes = _gentle_settings(settings)
            if table := changes.get("stimulus.frequencies"):  # a board that is off stays off
                in_use = settings.stimulus.frequencies
                changes["stimulus.frequencies"] = {name: table[name] for name in in_use}
            self._save_and_show_again(changes, "saved_calibrate")

    def _reset(self) -> None:
        if ask_which(self, tr("ask_reset"), "go_back"):
            self._save_and_show_again({self._flicker: None}, "saved_calibrate")

    def _save_and_show_again(self, changes: Mapping[str, Any], notice_key: str) -> None:
        if self._actions.save(self._profile, changes):
            self._actions.person_wanted.emit(self._profile.name, "remedies")
            self._actions.say(tr(notice_key))

    def _check(self) -> None:
        self._actions.run(self._profile, DOCTOR, self._show_findings)
        if self._actions.start.task:
            self._actions.say(tr("checking"), theme.FAINT)

    def _show_findings(self, result: Result) -> None:
        lines = findings_in_words(result, self._profile.settings().source.kind)
        self.findings.show_text(
            "\n\n".join(lines) or tr("no_faults"), theme.POOR if lines else theme.GOOD
        )
        self.findings.show()
        self._actions.say("")


def _trouble(key: str, *controls: QWidget | QLayout) -> QFrame:
    frame = QFrame()
    frame.setObjectName("card")
    title = PlainLabel(tr(f"trouble_{key}"), scale=1.15)
    column(title, hint(f"remedy_{key}"), *controls, on=frame).setContentsMargins(12, 8, 12, 10)
    return frame
