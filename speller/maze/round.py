"""One visitor's round, from the welcome to the farewell. All that is known of them is in here."""

import math
from collections.abc import Sequence
from random import Random
from typing import Literal

from configs.settings import Settings
from configs.translations import languages, screen_text
from speller.activity import (
    Effect,
    Event,
    Key,
    NextPerson,
    Selected,
    StartRecording,
    StopRecording,
    Tick,
    View,
)
from speller.maze import still_pages
from speller.maze.booth_status import BEST_TIMES_SHOWN, BoothStatus
from speller.maze.fit_page import FitPage, FitState, sensor_colours
from speller.maze.name_entry import NameEntry
from speller.maze.play_page import CELEBRATION_SECONDS
from speller.maze.series import MazeSeries
from speller.maze.visit import Leaderboard
from speller.wearing import WearDetector, has_contact
from stimuli.pages import MessagePage, Page

Stage = Literal[
    "welcome",
    "consent",
    "fit",
    "instruction",
    "countdown",
    "playing",
    "celebrating",
    "paused",
    "result",
    "naming",
    "farewell",
]

_COUNTDOWN_SECONDS = 3
_GOOD_FIT_SECONDS = 1.5


class Round:
    """The state machine of one visitor's round, which goes through the stages of `Stage`.

    Targets flicker only after consent, a key and a countdown, and while the headset is on.
    """

    def __init__(self, settings: Settings, leaderboard: Leaderboard, random: Random) -> None:
        self._settings, self._leaderboard = settings, leaderboard
        self._visitor = leaderboard.next_number
        self._language = settings.language
        self.series = MazeSeries(settings, self._visitor, random)
        self._name_entry: NameEntry | None = None
        self._wearing = WearDetector()
        self._good_seconds = 0.0
        self._keeps_eeg = False
        self.stage: Stage = "welcome"
        self.stage_seconds = 0.0

    def handle(self, event: Event) -> Sequence[Effect]:
        """Apply a key, a tick or a selection to the current stage."""
        if isinstance(event, Key):
            return self._press(event.name)
        if isinstance(event, Tick):
            return self._pass_time(event)
        return self._select(event) if isinstance(event, Selected) else ()

    def booth_status(self) -> BoothStatus:
        """What onlookers are shown of this round and of the day."""
        game = self.series.game
        has_begun = self.stage == "countdown" or bool(game.seconds or self.series.visit)
        # The clock stops at the command that leads home, as the leaderboard's does.
        seconds = sum(each.seconds for each in game.commands) if game.has_won else game.seconds
        best = tuple(self._leaderboard.times[:BEST_TIMES_SHOWN])
        return BoothStatus(game.scene(), self._visitor if has_begun else None, seconds, best)

    def _enter(self, stage: Stage) -> Sequence[Effect]:
        self.stage, self.stage_seconds = stage, 0.0
        if stage in ("instruction", "countdown"):
            self._wearing.expect_restart()
            # Until the instruction, the EEG was the last visitor's or an empty headset's.
            reset = [NextPerson()] if stage == "instruction" else []
            is_recorded = self._keeps_eeg and not self._name_entry
            return [*reset, StartRecording()] if is_recorded else reset
        # Selections would spell out a name, and another head may come during a pause.
        is_private = stage in ("fit", "paused", "result")
        return [StopRecording()] if self._keeps_eeg and is_private else []

    def _press(self, key: str) -> Sequence[Effect]:
        is_on = self._wearing.is_on
        match self.stage, key:
            case "welcome" | "consent" | "fit" | "instruction" | "paused" | "result", "l":
                codes = languages()
                self._language = codes[(codes.index(self._language) + 1) % len(codes)]
            case "welcome", "space" | "return":
                return self._enter("consent")
            case "consent", "1" | "2" if key == "1" or self._settings.session.record:
                self._keeps_eeg = key == "2"
                return self._enter("fit")
            case "fit", "space" | "return" if is_on:
                return self._enter("instruction")
            case "instruction" | "paused", "space" | "return" if is_on:
                return self._enter("countdown")
            case "countdown" | "playing" | "celebrating" | "naming", "space":
                return self._enter("paused")
            case "result", "s" if self._may_spell:
                self._name_entry = NameEntry(self._settings, self._language)
                return self._enter("countdown")
            case "naming", "return":
                return self._enter("farewell")
        return ()

    def _select(self, selected: Selected) -> Sequence[Effect]:
        if self.stage == "playing":
            return self.series.steer(selected)
        if self.stage == "naming" and self._name_entry:
            self._name_entry.handle(selected)
        return ()

    def _pass_time(self, tick: Tick) -> Sequence[Effect]:
        self._wearing.update(tick)
        signal, game = tick.signal, self.series.game
        is_good = signal.state == "good" and all(
            has_contact(signal, name) for name in signal.needed
        )
        self._good_seconds = self._good_seconds + tick.seconds if is_good else 0
        self.stage_seconds += tick.seconds
        match self.stage:
            case "instruction" if not self._wearing.is_on:
                return self._enter("fit")
            case "countdown" | "playing" | "naming" if not self._wearing.is_on:
                return self._enter("paused")
            case "countdown" if self.stage_seconds >= _COUNTDOWN_SECONDS:
                return self._enter("naming" if self._name_entry else "playing")
            case "playing" if game.has_won and not game.is_moving:
                return self._enter("celebrating")
            case "playing" if self.series.is_out_of_time:
                return (*self.series.score(), *self._enter("result"))
            case "playing":
                self.series.pass_time(tick)
            case "celebrating" if self.stage_seconds >= CELEBRATION_SECONDS:
                if self.series.is_last_maze:
                    return self._enter("result")
                self.series.next_maze()
                return self._enter("countdown")
            case "naming" if self._name_entry:
                self._name_entry.handle(tick)
                return self._enter("farewell") if self._name_entry.is_over else ()
        return ()

    @property
    def _may_spell(self) -> bool:
        return self._settings.booth.spell_name and self.series.ending == "home"

    def view(self) -> View:
        """The view of the current stage. Only play and name entry have targets."""
        if self.stage == "naming" and self._name_entry:
            return self._name_entry.view()
        if self.stage == "playing":
            game = self.series.game
            return View(
                self.series.page(self._language),
                targets=self._settings.stimulus.targets,
                listening=not game.is_moving and not game.has_won,
                turn=len(game.commands),
            )
        return View(self._still_page())

    def _still_page(self) -> Page:
        language, words = self._language, screen_text(self._language, "booth")
        match self.stage:
            case "welcome":
                leaders = tuple(self._leaderboard.ranking[: still_pages.LEADERS_SHOWN])
                return still_pages.WelcomePage(language, leaders)
            case "consent":
                return still_pages.ConsentPage(language, self._settings.session.record)
            case "fit":
                sensors = sensor_colours(self._wearing.signal)
                return FitPage(language, self._fit(), sensors, self._wearing.is_on)
            case "instruction":
                return still_pages.InstructionPage(language)
            case "countdown":
                left = math.ceil(_COUNTDOWN_SECONDS - self.stage_seconds)
                banner = words["countdown"].format(seconds=left)
                if self._name_entry:
                    return MessagePage(words["spell"], (words["name_advice"], banner))
                return self.series.page(language, banner)
            case "celebrating":
                return self.series.page(language, words["arrived"], self.stage_seconds)
            case "paused":
                return still_pages.PausePage(language, self._wearing.is_on)
            case "result":
                return self._result_page()
        return still_pages.FarewellPage(language, self._name_entry.name if self._name_entry else "")

    def _fit(self) -> FitState:
        if self._good_seconds:
            is_ready = self._good_seconds >= _GOOD_FIT_SECONDS and self._wearing.is_on
            return "ready" if is_ready else "settling"
        return "no_signal" if self._wearing.signal.state == "lost" else "poor"

    def _result_page(self) -> Page:
        visit, place = self.series.visit, self._leaderboard.place_of(self._visitor)
        return still_pages.ResultPage(
            self._language,
            self.series.ending,
            visit.metrics if visit and self.series.ending != "silence" else None,
            (place, len(self._leaderboard.ranking)) if place else None,
            self._visitor,
            by_key=bool(visit and visit.by_key),
            may_spell=self._may_spell,
        )
