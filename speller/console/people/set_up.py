"""The guided set-up of a new person."""

from collections.abc import Callable

from PyQt6.QtWidgets import QLineEdit, QWidget

from configs.errors import SpellerError
from speller.console import theme
from speller.console.language import (
    chosen_language,
    console_language,
    language_names,
    set_language,
    tr,
)
from speller.console.people.actions import Actions
from speller.console.people.calibrating import CalibrationPanel, PracticePanel
from speller.console.people.headset import FitSection, HeadsetForm
from speller.console.people.widgets import (
    Choice,
    ScrollingPane,
    column,
    focus_page,
    focused_first,
    form,
    heading,
    hint,
    order_tab_keys,
    push,
    row,
    tick_box,
)
from speller.console.sound_panel import SoundPanel
from speller.console.theme import PlainLabel
from speller.profiles import Profile

STEPS = ("person", "headset", "fit", "calibration", "practice", "alarm")


class SetUpPage(QWidget):
    """One step at a time. The profile is made by the first, and each later one adds to it."""

    def __init__(self, actions: Actions) -> None:
        super().__init__()
        self._actions, self._index = actions, 0
        self._profile: Profile | None = None
        self._typed_name, self._language = "", console_language()
        # Saves the step that is open, and returns whether the next may follow.
        self._finish_step: Callable[[], bool] = lambda: True
        self.title, self.progress, self.pane = heading(""), PlainLabel(), ScrollingPane()
        self.progress.setWordWrap(False)
        self.leave = push("people", actions.home_wanted.emit)
        self.back, self.next = push("back", self._go_back), push("next", self._go_on, "main")
        self.next.setMinimumWidth(160)
        top = row(self.title, self.progress)
        top.setStretch(0, 1)
        column(top, self.pane, row(self.leave, None, self.back, self.next), on=self)
        self._show_step()

    @property
    def step(self) -> str:
        """The name, among `STEPS`, of the one that is open."""
        return STEPS[self._index]

    def _go_back(self) -> None:
        self._index -= 1
        self._show_step()

    def _go_on(self) -> None:
        if not self._finish_step():
            return
        if self.step == STEPS[-1]:
            assert self._profile
            self._actions.home_wanted.emit()
            self._actions.say(tr("set_up_done", name=self._profile.name))
        else:
            self._index += 1
            self._show_step()

    def _show_step(self) -> None:
        self._actions.leave_page()
        self._finish_step = lambda: True
        self.title.show_text(tr(f"step_{self.step}"))
        self.progress.show_text(tr("step", number=self._index + 1, steps=len(STEPS)), theme.FAINT)
        self.leave.setText(tr("people"))
        self.back.setText(tr("back"))
        self.next.setText(tr("finish" if self.step == STEPS[-1] else "next"))
        self.back.setEnabled(self._index > 0)
        self.pane.hold(content := self._make_step())
        order_tab_keys(self)
        focus_page(content, self.next)

    def _make_step(self) -> QWidget:
        if self.step == "person":
            return self._person_step()
        assert self._profile
        if self.step == "headset":
            return self._headset_step(self._profile)
        if self.step == "alarm":
            return self._alarm_step(self._profile)
        panels = {"fit": FitSection, "calibration": CalibrationPanel, "practice": PracticePanel}
        return panels[self.step](self._actions, self._profile)

    def _person_step(self) -> QWidget:
        self.name = QLineEdit(self._typed_name)
        self.name.setEnabled(self._profile is None)
        self.name.returnPressed.connect(self._go_on)
        self.language = Choice(language_names(), self._language, self._change_language)
        rows = form({tr("name"): self.name, tr("writes_in"): self.language})
        warning = PlainLabel(tr("ask_the_doctor"), theme.POOR)
        column(rows, hint("name_hint"), warning, None, on=(step := QWidget())).setSpacing(12)
        focused_first(self.language if self._profile else self.name)
        self._finish_step = self._save_person
        return step

    def _change_language(self, code: str) -> None:
        self._typed_name, self._language = self.name.text(), code
        if chosen_language() is None:
            set_language(code)
            self._show_step()
            self.language.setFocus()

    def _save_person(self) -> bool:
        self._typed_name = self.name.text()
        try:
            profile = self._profile or Profile(self._typed_name)
        except SpellerError:
            self._actions.say(tr("name_unusable"), theme.BAD)
            return False
        if self._profile is None and profile.exists():
            self._actions.say(tr("name_taken", name=profile.name), theme.BAD)
            return False
        if is_saved := self._actions.save(profile, {"language": self._language}):
            self._profile = profile
        return is_saved

    def _headset_step(self, profile: Profile) -> QWidget:
        self.headset = HeadsetForm(self._actions, profile)
        column(self.headset, hint("headset_hint"), None, on=(step := QWidget())).setSpacing(12)
        self._finish_step = self.headset.save
        return step

    def _alarm_step(self, profile: Profile) -> QWidget:
        self.sound = SoundPanel()
        self.sound.set_settings(profile.settings(), profile.folder)
        self.heard = tick_box(tr("alarm_heard"), False, lambda _: self._actions.say(""))
        parts = PlainLabel(tr("alarm_text")), self.sound, self.heard, None
        column(*parts, on=(step := QWidget())).setSpacing(12)
        focused_first(self.sound.buttons["alarm"])
        self._finish_step = self._check_alarm_was_heard
        return step

    def _check_alarm_was_heard(self) -> bool:
        if not self.heard.isChecked():
            self._actions.say(tr("alarm_not_heard"), theme.POOR)
        return self.heard.isChecked()
