"""The form on the Start tab: who, with which device, in which language, on which monitor."""

import os
import re

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QInputDialog,
    QLineEdit,
    QWidget,
)

from configs.errors import SpellerError
from configs.sources import OFFERED_SOURCES, FormField
from configs.translations import languages, screen_text
from speller.console.choices import (
    ACTIVITIES,
    FIELDS,
    KEYBOARDS,
    Choices,
    Task,
    latest_profile,
)
from speller.console.monitors import numbered_screens
from speller.console.theme import button
from speller.profiles import Profile, profile_names


def _select(box: QComboBox, value: object) -> None:
    box.setCurrentIndex(max(box.findData(value), 0))


def _line_edit(field: FormField) -> QLineEdit:
    line = QLineEdit()
    line.setPlaceholderText(field.hint)
    if field.form == "secret":
        line.setEchoMode(QLineEdit.EchoMode.Password)
    return line


class ChoiceForm(QWidget):
    """The form's widgets. `fields` holds the lines that sources ask for, by their keys."""

    refused = pyqtSignal(str, arguments=["reason"])
    noted = pyqtSignal(str, arguments=["note"])

    def __init__(self) -> None:
        super().__init__()
        self.profile, self.device, self.language = QComboBox(), QComboBox(), QComboBox()
        self.keyboard, self.monitor, self.activity = QComboBox(), QComboBox(), QComboBox()
        self.turned = QCheckBox("The headset is worn back to front")
        self.fullscreen = QCheckBox("Fill the monitor")
        self.fields = {key: _line_edit(field) for key, field in FIELDS.items()}
        self.new_profile = button("New…", self._ask_for_a_name)
        for kind in OFFERED_SOURCES.values():
            self.device.addItem(kind.title, kind.name)
        for name, title in KEYBOARDS.items():
            self.keyboard.addItem(title, name)
        for code in languages():
            self.language.addItem(screen_text(code, "onlookers")["language"], code)
        self.activity.addItems(task.title for task in ACTIVITIES)
        self._lay_out()
        self.list_monitors()
        self.device.currentIndexChanged.connect(self._show_what_the_device_needs)
        self.profile.activated.connect(self.load_profile_choices)
        self._list_profiles(latest_profile())

    @property
    def task(self) -> Task:
        """The activity that is chosen."""
        return ACTIVITIES[self.activity.currentIndex()]

    def choices(self) -> Choices:
        """What the form now shows."""
        return Choices(
            self.profile.currentData(),
            self.device.currentData(),
            self.language.currentData(),
            self.monitor.currentData(),
            self.fullscreen.isChecked(),
            self.turned.isChecked(),
            {
                key: value
                for key in FIELDS
                if FIELDS[key].is_setting and (value := self._value(key))
            },
            self.keyboard.currentData(),
        )

    def environment(self) -> dict[str, str]:
        """The typed values that go to a run as environment variables, and into no file."""
        typed = {key: self.fields[key].text() for key in FIELDS if not FIELDS[key].is_setting}
        return {name: text for name, text in typed.items() if text}

    def list_monitors(self) -> None:
        """List the monitors again, keeping the chosen one if it is still there."""
        chosen = self.monitor.currentData()
        self.monitor.clear()
        for number, screen in enumerate(numbered_screens()):
            size = screen.size() * screen.devicePixelRatio()
            self.monitor.addItem(
                f"{number}: {size.width()}×{size.height()} {screen.name()}", number
            )
        _select(self.monitor, chosen)

    def create_profile(self, name: str) -> None:
        """Make a profile from what the form shows. A name that is taken selects that profile."""
        try:
            profile = Profile(name)
            if note := profile.new_name_note():
                chosen = self.choices()
                profile.update({"language": chosen.language, "writing.keyboard": chosen.keyboard})
        except (SpellerError, OSError) as error:
            self.refused.emit(str(error))
            return
        self._list_profiles(profile.name)
        if note:
            self.noted.emit(note)
        else:
            self.load_profile_choices()

    def load_profile_choices(self) -> None:
        """Fill the form with the chosen profile's last choices."""
        try:
            choices = Choices.of(self.profile.currentData())
        except SpellerError as error:
            self.refused.emit(str(error))
            choices = Choices.of(None)
        _select(self.device, choices.device)
        _select(self.language, choices.language)
        _select(self.keyboard, choices.keyboard)
        _select(self.monitor, choices.monitor)
        self.fullscreen.setChecked(choices.fullscreen)
        self.turned.setChecked(choices.turned)
        for key, line in self.fields.items():
            if FIELDS[key].is_setting:
                value = choices.fields.get(key, "")
                line.setText(", ".join(value) if isinstance(value, tuple) else str(value))
        self._show_what_the_device_needs()

    def _value(self, key: str) -> str | tuple[str, ...]:
        text = self.fields[key].text().strip()
        return tuple(re.findall(r"[^\s,;]+", text)) if FIELDS[key].form == "list" else text

    def _ask_for_a_name(self) -> None:
        name, is_given = QInputDialog.getText(self, "New profile", "The person's name or initials:")
        if is_given:
            self.create_profile(name)

    def _list_profiles(self, chosen: str | None) -> None:
        self.profile.clear()
        self.profile.addItem("No profile", None)
        for name in profile_names():
            self.profile.addItem(name, name)
        _select(self.profile, chosen)

    def _lay_out(self) -> None:
        who = QHBoxLayout()
        who.addWidget(self.profile, 1)
        who.addWidget(self.new_profile)
        self.profile.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self._rows = QFormLayout(self)
        self._rows.setVerticalSpacing(4)
        self._rows.addRow("Profile", who)
        for title, widget in (
            ("Device", self.device),
            ("", self.turned),
            *((FIELDS[key].label, line) for key, line in self.fields.items()),
            ("Language", self.language),
            ("Keyboard", self.keyboard),
            ("Monitor", self.monitor),
            ("", self.fullscreen),
            ("Activity", self.activity),
        ):
            self._rows.addRow(title, widget)

    def _show_what_the_device_needs(self) -> None:
        kind = OFFERED_SOURCES[self.device.currentData()]
        variables = [each.key for each in kind.fields if not each.is_setting]
        are_set = all(os.environ.get(name, "").strip() for name in variables)
        needed = [each.key for each in kind.fields if each.is_setting or not are_set]
        self._rows.setRowVisible(self.turned, kind.can_be_turned)
        for key, line in self.fields.items():
            self._rows.setRowVisible(line, key in needed)
