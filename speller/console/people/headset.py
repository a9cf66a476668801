"""Choosing a person's headset and monitor, and fitting the headset."""

from typing import Any

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QCheckBox, QWidget

from configs.errors import SpellerError
from configs.sources import OFFERED_SOURCES
from decoding.provenance import check_model
from speller.console import theme
from speller.console.advice import headset_advice, with_details
from speller.console.choice_form import (
    field_edit,
    field_text,
    field_title,
    field_value,
    monitor_titles,
    needed_fields,
    source_titles,
)
from speller.console.choices import FIELDS, HEADSET_FIT, Choices
from speller.console.language import language_names, tr
from speller.console.people.actions import Actions
from speller.console.people.widgets import (
    Choice,
    column,
    focused_first,
    form,
    hint,
    push,
    row,
)
from speller.console.signal_tab import REDRAW_MS
from speller.console.views.contact import ContactView
from speller.profiles import Profile
from speller.profiles.models import NO_MODEL


class HeadsetForm(QWidget):
    """The headset, what it needs to be told, and the monitor. Nothing is kept until `save`."""

    def __init__(self, actions: Actions, profile: Profile) -> None:
        super().__init__()
        self._actions, self._profile = actions, profile
        before = Choices.of(profile.name)
        self.device = Choice(source_titles(), before.device, lambda _: self._show_needs())
        self.monitor = Choice(monitor_titles(), before.monitor, lambda _: None)
        self.turned, self.fullscreen = QCheckBox(tr("turned")), QCheckBox(tr("fullscreen"))
        self.turned.setChecked(before.turned)
        self.fullscreen.setChecked(before.fullscreen)
        self.fields = {key: field_edit(field) for key, field in FIELDS.items()}
        kept: dict[str, Any] = {**before.fields, **actions.start.form.environment()}
        for key, line in self.fields.items():
            line.setText(field_text(kept.get(key, "")))
        self.rows = form({tr("headset"): self.device})
        self.rows.addRow("", self.turned)
        for key, line in self.fields.items():
            self.rows.addRow(field_title(FIELDS[key]), line)
        self.rows.addRow(tr("monitor"), self.monitor)
        self.rows.addRow("", self.fullscreen)
        column(self.rows, on=self)
        focused_first(self.device)
        self._show_needs()

    def save(self, more: dict[str, Any] | None = None) -> bool:
        """Save the form, and any `more` settings, in the profile. Returns whether all is well."""
        values = {key: field_value(FIELDS[key], line.text()) for key, line in self.fields.items()}
        chosen = Choices(
            self._profile.name,
            self.device.currentData(),
            "",
            self.monitor.currentData(),
            self.fullscreen.isChecked(),
            self.turned.isChecked(),
            {key: value for key, value in values.items() if value and FIELDS[key].is_setting},
        )
        for key in (key for key in FIELDS if not FIELDS[key].is_setting):
            self._actions.start.form.fields[key].setText(self.fields[key].text())
        changes = chosen.screen_flags() | chosen.device_flags() | (more or {})
        with self._actions.reporting("not_saved"):
            settings = self._profile.changed(changes)
            try:
                check_model(settings)
            except SpellerError:  # it was trained while trying things out, and is kept aside
                changes |= NO_MODEL
            if self._actions.lacks_headset(settings):
                self._actions.say(tr("choose_headset"), theme.POOR)
                return False
            return self._actions.save(self._profile, changes)
        return False

    def _show_needs(self) -> None:
        kind = OFFERED_SOURCES[self.device.currentData()]
        needed = needed_fields(kind)
        self.rows.setRowVisible(self.turned, kind.can_be_turned)
        for key, line in self.fields.items():
            self.rows.setRowVisible(line, key in needed)


class HeadsetSection(QWidget):
    """The person's language, headset and monitor."""

    def __init__(self, actions: Actions, profile: Profile) -> None:
        super().__init__()
        self.form = HeadsetForm(actions, profile)
        self.language = Choice(language_names(), profile.settings().language, lambda _: None)
        self.form.rows.insertRow(0, tr("writes_in"), self.language)
        save = push(
            "save", lambda: self.form.save({"language": self.language.currentData()}), "main"
        )
        column(self.form, hint("language_hint"), row(save, None), None, on=self)


class FitSection(QWidget):
    """Each sensor's contact, live. The check starts as the section opens; nothing flickers."""

    def __init__(self, actions: Actions, profile: Profile) -> None:
        super().__init__()
        self._actions, self._profile = actions, profile
        self._source = profile.settings().source.kind
        self.contact = ContactView(is_wide=True)
        self.again = push("task_fit", self._start)
        column(hint("fit_text"), self.contact, row(self.again, None), on=self).setStretch(1, 1)
        self.again.hide()
        self._timer, self._delay = QTimer(self), QTimer(self)
        self._timer.timeout.connect(self.redraw)
        self._timer.start(REDRAW_MS)
        # Someone who only passes through with the arrow keys starts no process.
        self._delay.setSingleShot(True)
        self._delay.timeout.connect(self._start_if_free)
        self._delay.start(REDRAW_MS)

    def redraw(self) -> None:
        """Show the latest contact, or why there is none."""
        if not self.isVisible():
            return
        status, eeg = self._actions.signal.latest()
        is_running = self._actions.start.task is not None
        waiting = headset_advice(self._source)
        if status and status.notices and not status.notices[0].endswith("…"):
            reason = status.notices[0]
            waiting = with_details(headset_advice(self._source, reason), reason)
        if is_running and status is None:
            self.contact.advice.show_text(tr("state_starting"), theme.FAINT)
        else:
            self.contact.draw(status, eeg, waiting)
        self.again.setVisible(not (is_running or self._delay.isActive()))

    def _start_if_free(self) -> None:
        if self.isVisible() and not self._actions.start.may_flicker:
            self._start()

    def _start(self) -> None:
        self._actions.run(self._profile, HEADSET_FIT)
