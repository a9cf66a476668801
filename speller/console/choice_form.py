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
    QLabel,
    QLineEdit,
    QWidget,
)

from configs.errors import SpellerError
from configs.sources import OFFERED_SOURCES, FormField, SourceKind
from speller.console.choices import (
    ACTIVITIES,
    FIELDS,
    KEYBOARDS,
    Choices,
    Task,
    latest_profile,
)
from speller.console.language import follow_language, language_names, tr, tr_or
from speller.console.monitors import numbered_screens
from speller.console.theme import button
from speller.profiles import Profile, profile_names

_TITLED_ROWS = ("profile", "headset", "language", "keyboard", "monitor", "activity")


def _select(box: QComboBox, value: object) -> None:
    box.setCurrentIndex(max(box.findData(value), 0))


def field_edit(field: FormField) -> QLineEdit:
    """The line in which a source's field is typed."""
    line = QLineEdit()
    follow_language(line, lambda: line.setPlaceholderText(tr_or(f"hint_{field.key}", field.hint)))
    if field.form == "secret":
        line.setEchoMode(QLineEdit.EchoMode.Password)
    return line


def field_title(field: FormField) -> str:
    """A field's label in the console's language."""
    return tr_or(f"field_{field.key}", field.label)


def field_value(field: FormField, text: str) -> str | tuple[str, ...]:
    """The setting that a field's typed text stands for."""
    return tuple(re.findall(r"[^\s,;]+", text)) if field.form == "list" else text.strip()


def field_text(value: object) -> str:
    """A setting as its field shows it."""
    return ", ".join(value) if isinstance(value, tuple) else str(value)


def needed_fields(kind: SourceKind) -> list[str]:
    """The keys of the fields to show. Variables are not asked for if the environment has them."""
    variables = [each.key for each in kind.fields if not each.is_setting]
    are_set = all(os.environ.get(name, "").strip() for name in variables)
    return [each.key for each in kind.fields if each.is_setting or not are_set]


def source_titles() -> dict[str, str]:
    """The offered sources' titles in the console's language, by name."""
    return {name: tr_or(f"source_{name}", kind.title) for name, kind in OFFERED_SOURCES.items()}


def monitor_titles() -> dict[int, str]:
    """Each monitor's size and name, by its number."""
    titles = {}
    for number, screen in enumerate(numbered_screens()):
        size = screen.size() * screen.devicePixelRatio()
        titles[number] = f"{number}: {size.width()}×{size.height()} {screen.name()}"
    return titles


class ChoiceForm(QWidget):
    """The form's widgets. `fields` holds the lines that sources ask for, by their keys."""

    refused = pyqtSignal(str, arguments=["reason"])
    noted = pyqtSignal(str, arguments=["note"])

    def __init__(self) -> None:
        super().__init__()
        self.profile, self.device, self.language = QComboBox(), QComboBox(), QComboBox()
        self.keyboard, self.monitor, self.activity = QComboBox(), QComboBox(), QComboBox()
        self.turned = QCheckBox()
        self.fullscreen = QCheckBox()
        self.fields = {key: field_edit(field) for key, field in FIELDS.items()}
        self.new_profile = button("", self._ask_for_a_name)
        for box, names in ((self.device, OFFERED_SOURCES), (self.keyboard, KEYBOARDS)):
            for name in names:
                box.addItem("", name)
        for code, name in language_names().items():
            self.language.addItem(name, code)
        self.activity.addItems("" for _ in ACTIVITIES)
        self._lay_out()
        self.list_monitors()
        self.device.currentIndexChanged.connect(self._show_what_the_device_needs)
        self.profile.activated.connect(self.load_profile_choices)
        self._list_profiles(latest_profile())
        follow_language(self, self._retranslate)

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
                if FIELDS[key].is_setting
                and (value := field_value(FIELDS[key], self.fields[key].text()))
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
        for number, title in monitor_titles().items():
            self.monitor.addItem(title, number)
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

    def read_profiles_again(self) -> None:
        """Show the profile that changed last, as it now stands on the disk."""
        self._list_profiles(latest_profile())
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
                line.setText(field_text(choices.fields.get(key, "")))
        self._show_what_the_device_needs()

    def _ask_for_a_name(self) -> None:
        name, is_given = QInputDialog.getText(self, "ssvep-speller", tr("name"))
        if is_given:
            self.create_profile(name)

    def _list_profiles(self, chosen: str | None) -> None:
        self.profile.clear()
        self.profile.addItem(tr("no_profile"), None)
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
        self._titles = {key: QLabel() for key in (*_TITLED_ROWS, *FIELDS)}
        self._rows.addRow(self._titles["profile"], who)
        for key, widget in (
            ("headset", self.device),
            ("", self.turned),
            *self.fields.items(),
            ("language", self.language),
            ("keyboard", self.keyboard),
            ("monitor", self.monitor),
            ("", self.fullscreen),
            ("activity", self.activity),
        ):
            self._rows.addRow(self._titles.get(key), widget)

    def _retranslate(self) -> None:
        for key, label in self._titles.items():
            label.setText(field_title(FIELDS[key]) if key in FIELDS else tr(key))
        self.turned.setText(tr("turned"))
        self.fullscreen.setText(tr("fullscreen"))
        self.new_profile.setText(tr("new_profile"))
        for box, titles in (
            (self.profile, [tr("no_profile")]),
            (self.device, list(source_titles().values())),
            (self.keyboard, [tr(f"keyboard_{name}") for name in KEYBOARDS]),
            (self.activity, [task.caption for task in ACTIVITIES]),
        ):
            for index, title in enumerate(titles):
                box.setItemText(index, title)

    def _show_what_the_device_needs(self) -> None:
        kind = OFFERED_SOURCES[self.device.currentData()]
        needed = needed_fields(kind)
        self._rows.setRowVisible(self.turned, kind.can_be_turned)
        for key, line in self.fields.items():
            self._rows.setRowVisible(line, key in needed)
