"""The calibration and the practice word, each with its verdict."""

from PyQt6.QtWidgets import QSizePolicy, QWidget

from configs.translations import screen_text
from speller.console import theme
from speller.console.advice import AdviceLabel, with_details
from speller.console.language import console_language, tr
from speller.console.people.actions import Actions, Result
from speller.console.people.tasks import CALIBRATE, CALIBRATE_DIRECT, PRACTISE, SWEEP
from speller.console.people.widgets import (
    ask_which,
    column,
    focused_first,
    hint,
    push,
    row,
)
from speller.console.theme import PlainLabel
from speller.profiles import Profile
from speller.profiles.earlier_models import earlier_models
from speller.profiles.models import restore_model


class CalibrationPanel(QWidget):
    """Starts a calibration, gives its verdict, and offers the keyboard that it recommends."""

    def __init__(self, actions: Actions, profile: Profile) -> None:
        super().__init__()
        self._actions, self._profile, self._recommended = actions, profile, ""
        self.verdict, self.advice = PlainLabel(scale=1.4), AdviceLabel()
        self.calibrate = push(
            "task_calibrate", lambda: actions.run(profile, CALIBRATE, self.show_result), "main"
        )
        direct = push(
            "try_direct", lambda: actions.run(profile, CALIBRATE_DIRECT, self.show_result)
        )
        self.adopt = push("save", self._adopt, "main")
        parts = PlainLabel(tr("calibrate_text")), row(self.calibrate, direct, None)
        outcome = self.verdict, self.advice, row(self.adopt, None)
        column(*parts, hint("direct_text"), *outcome, None, on=self)
        for each in (self.verdict, self.advice, self.adopt):
            each.hide()
        focused_first(self.calibrate)

    def show_result(self, result: Result) -> None:
        """Show the JSON of `speller calibrate` in the console's language."""
        grade, text = result.get("grade"), screen_text(console_language(), "calibration")
        self._recommended = result.get("keyboard") or ""
        if not result.get("finished"):
            self.verdict.show_text(tr("calibration_stopped"), theme.POOR)
            lines = [tr("calibration_stopped_advice")]
        elif grade is None:
            self.verdict.show_text(text["failed"], theme.BAD)
            lines = [with_details(tr("calibration_failed"), result.get("verdict") or "")]
        else:
            self.verdict.show_text(
                text[grade], theme.GOOD if grade in ("good", "fair") else theme.POOR
            )
            lines = [tr(f"grade_{grade}")]
            lines += [tr("sweep_done")] * bool(result.get("frequencies"))
            lines += [text[f"use_{self._recommended}"]] if self._recommended else []
        settings = self._profile.settings()
        lines += [tr("result_simulated")] * bool(grade and not settings.source.is_person)
        self.advice.show_text(" ".join(lines))
        self.verdict.show()
        self.advice.show()
        self.adopt.setVisible(self._recommended not in ("", settings.writing.keyboard))
        if self._recommended:
            self.adopt.setText(tr(f"adopt_{self._recommended}"))

    def _adopt(self) -> None:
        if self._actions.save(self._profile, {"writing.keyboard": self._recommended}):
            self.adopt.hide()


class PracticePanel(QWidget):
    """Starts the practice word, and says how it went."""

    def __init__(self, actions: Actions, profile: Profile) -> None:
        super().__init__()
        settings = profile.settings()
        word = screen_text(settings.language, "console")["practice_word"]
        self._is_simulated = not settings.source.is_person
        self.verdict = PlainLabel(scale=1.15)
        self.practise = push(
            "task_practise", lambda: actions.run(profile, PRACTISE, self.show_result), "main"
        )
        keyboard = settings.writing.keyboard
        how = tr(f"how_{keyboard}" if keyboard in ("guided", "direct") else "how_tree")
        words = PlainLabel(f"{tr('practice_text', word=word)} {how}")
        column(words, row(self.practise, self.verdict), None, on=self)
        self.verdict.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        focused_first(self.practise)

    def show_result(self, result: Result) -> None:
        """Show the JSON that the practice has printed."""
        if result["written"]:
            lines = [tr("practice_done", seconds=result["seconds"])]
            lines += [tr("result_simulated")] * self._is_simulated
            self.verdict.show_text(" ".join(lines), theme.GOOD)
        else:
            self.verdict.show_text(tr("practice_unfinished"), theme.POOR)


class CalibrationSection(QWidget):
    """The calibration, the search for better frequencies, the way back, and the practice word."""

    def __init__(self, actions: Actions, profile: Profile) -> None:
        super().__init__()
        self._actions, self._profile = actions, profile
        self.panel = CalibrationPanel(actions, profile)
        sweep = push("task_sweep", lambda: actions.run(profile, SWEEP, self.panel.show_result))
        self.earlier = push("earlier_model", self._go_back)
        others = hint("sweep_text"), row(sweep, self.earlier, None)
        column(self.panel, *others, PracticePanel(actions, profile), None, on=self)

    def _go_back(self) -> None:
        with self._actions.reporting("not_saved"):
            if not earlier_models(self._profile.folder):
                self._actions.say(tr("no_earlier_model"), theme.POOR)
            elif ask_which(self, tr("ask_earlier_model"), "go_back"):
                restore_model(self._profile, None)
                self._actions.say(tr("saved"))
