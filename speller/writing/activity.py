"""The communication aid: a keyboard and its message, with the alarm and rest."""

from collections.abc import Callable, Sequence

from configs.limits import MAX_MESSAGE_CHARACTERS
from configs.settings import Settings
from configs.targets import Targets
from decoding.evidence import Evidence
from speller.activity import Answered, Effect, Event, Key, Note, Selected, Tick, View
from speller.writing.direct.selector import DirectSelector
from speller.writing.effects import Alarm, Chime, Send
from speller.writing.guided.history import EntryHistory
from speller.writing.guided.inference import Answer
from speller.writing.guided.keyboard import GuidedKeyboard
from speller.writing.guided.page import GuidedPage
from speller.writing.guided.selector import GuidedSelector
from speller.writing.keyboards import Keyboard, create_keyboard
from speller.writing.menu import help_option, tree_tools
from speller.writing.options import Option, Step
from speller.writing.rest import Pause, pause_keys
from speller.writing.text.draft import Draft
from speller.writing.text.editor import Editor
from speller.writing.text.phrases import Phrases, standard_phrases
from speller.writing.tree.selector import TreeSelector
from stimuli.pages import MessagePage


class WritingActivity:
    """An activity, for any keyboard. All that it does follows from its arguments and its events.

    `spoken` is the text as it stood when it was last said. `problem` gives a warning to show, while
    there is one. `targets` replaces those of the settings.
    """

    def __init__(
        self,
        settings: Settings,
        keyboard: Keyboard | None = None,
        draft: Draft | None = None,
        *,
        phrases: Phrases | Sequence[str] | None = None,
        recent: Sequence[str] = (),
        spoken: str = "",
        ringing: bool = False,
        problem: Callable[[], str | None] = lambda: None,
        targets: Targets = (),
    ) -> None:
        self._settings, self._targets = settings.writing, targets or settings.targets
        self._keyboard = keyboard = keyboard or create_keyboard(
            settings, target_count=len(self._targets)
        )
        self._editor = Editor(
            settings,
            draft or Draft(),
            phrases=standard_phrases(settings.language) if phrases is None else phrases,
            recent=recent,
            spoken=spoken,
            learn=keyboard.learn,
        )
        self._guided = GuidedSelector(len(self._targets), settings.decoder.pace)
        if settings.is_direct:
            self._guided = DirectSelector(
                len(self._targets), settings.decoder.pace, settings.direct
            )
        self._tree = None
        if not isinstance(keyboard, GuidedKeyboard):
            self._tree = TreeSelector(keyboard, settings.language)
        self._history = EntryHistory()
        self._pause: Pause | None = "alarm" if ringing else None
        self._problem, self._warning = problem, ""
        # The page that is open on the guided keyboard, if it is not the letters.
        self._opened: Option | None = None
        # Since the last selection, or the last look that was probably meant.
        self._idle_seconds = 0.0
        # Whether a bare selection has counted toward the present keys.
        self._has_selection = False
        # While another program is typed into it has the keyboard's focus, so nothing may flicker.
        self._typing_seconds = 0.0
        self._show_first_keys()

    @property
    def draft(self) -> Draft:
        """The message being written."""
        return self._editor.draft

    @property
    def text(self) -> str:
        """The message's text."""
        return self.draft.whole

    @property
    def has_spoken(self) -> bool:
        """Whether the text, as it now stands, has been said."""
        return self._editor.has_spoken

    @property
    def is_resting(self) -> bool:
        """Whether the keyboard is at rest, by time or by request."""
        return self._pause in ("rest", "quiet")

    @property
    def is_ringing(self) -> bool:
        """Whether the call for help is sounding."""
        return self._pause == "alarm"

    @property
    def weighs(self) -> bool:
        """Whether it takes `Evidence` now. It always takes selections."""
        return self._active_tree is None

    @property
    def turn(self) -> int:
        """It changes whenever the options or their targets do."""
        return self._guided.inference.turn + (self._tree.turn if self._tree else 0)

    @property
    def rows(self) -> Step:
        """The options that each target holds."""
        return (self._active_tree or self._guided).rows

    @property
    def is_first(self) -> bool:
        """Whether this is the start of a letter, with nothing to go back from."""
        tree = self._active_tree
        return tree.is_first if tree else not (self._opened or self._pause)

    @property
    def _active_tree(self) -> TreeSelector | None:
        return None if self._pause else self._tree

    def view(self) -> View:
        """The keyboard's page and targets, or those of rest or the alarm."""
        if self._typing_seconds > 0:
            return View(MessagePage(self._editor.labels["typing"], hint=self._warning))
        targets = self._targets
        heading = (self._opened and self._opened.text) or self._editor.heading
        if tree := self._active_tree:
            rows = tree.page(targets, self.draft, heading, self._warning)
            return View(rows, targets, listening=True, turn=self.turn)
        inference, labels = self._guided.inference, self._editor.labels
        is_quiet = self._pause == "quiet"
        if is_quiet and self._settings.quiet_boards == "off":
            targets = ()
        state = self._pause if targets else "stopped"
        page = GuidedPage(
            self.draft,
            self._guided.keys if targets else (),
            targets,
            inference.targets,
            inference.probabilities,
            heading,
            self._warning,
            self._guided.flash,
            self.is_first,
            title=labels["calling" if self.is_ringing else f"{state}_title"] if state else "",
            hint=labels[f"{state}_hint"] if state else "",
            is_alarm=self.is_ringing,
        )
        if isinstance(self._guided, DirectSelector):
            page, targets = self._guided.laid_out(page, self._pause, labels)
        progress = inference.progress if targets else ()
        return View(
            page, targets, bool(targets), self.turn, is_quiet, weighs=True, progress=progress
        )

    def handle(self, event: Event) -> Sequence[Effect]:
        """Take time, evidence, a selection or a carer's key, and return the effects."""
        match event:
            case Tick():
                return self._pass_time(event.seconds)
            case Evidence() if self.weighs:
                answer = self._guided.weigh(event)
                return self._apply_answer(answer) if answer else ()
            case Selected() if event.target.index < len(self._targets):
                return self.select(event.target.index, event.confidence, event.by_key)
            case Key("space"):
                return self._resume() if self._pause else self._begin_pause("quiet")
            case Key("acknowledge") if self.is_ringing:
                return self._resume()
        return ()

    def select(self, target: int, confidence: float = 1, by_key: bool = False) -> list[Effect]:
        """Take a bare selection of a target."""
        self._idle_seconds = 0
        if not (tree := self._active_tree):
            self._has_selection = True
            return self._apply_answer(self._guided.select(target, confidence, by_key))
        option = tree.select(target, confidence)
        return self._enter(option, confidence) if option else []

    def clear(self) -> None:
        """Begin an empty message, keeping nothing of the last."""
        self._editor.clear()
        self._history.clear()
        self._show_first_keys()

    def _apply_answer(self, answer: Answer) -> list[Effect]:
        # Idle EEG answers a turn every minute or so, which must not keep the rest away.
        if answer.writing > 0.5:
            self._idle_seconds = 0
        effects: list[Effect] = [Answered(answer.target, answer.labels)]
        # Someone who is resting is not to be woken by the ticks of their own idle EEG.
        if self._settings.chimes and (answer.entered is not None or not self._pause):
            effects.append(Chime("deal" if answer.entered is None else "entry"))
        if answer.entered is not None:
            effects += self._enter(self._guided.keys[answer.entered].option, answer.confidence)
        return effects

    def _enter(self, option: Option, confidence: float) -> list[Effect]:
        undone = self._history.takes_back_last(option)
        self._history.record(option, confidence, self.draft)
        match option.action:
            case "alarm" | "rest" as pause:
                return self._begin_pause(pause)
            case "wake":
                return self._resume(by_gaze=True)
            case "open" if option.inside and isinstance(self._keyboard, GuidedKeyboard):
                self._opened = option
                self._guided.ask(self._keyboard.inner_page(option, 1 - confidence))
                return []
        effects = self._editor.apply(option)
        self._typing_seconds = sum(each.seconds for each in effects if isinstance(each, Send))
        self._show_first_keys(undone)
        return effects

    def _show_first_keys(self, undone: bool = False) -> None:
        """Set the keys of the pause, or of the start of a letter."""
        editor, self._opened, self._has_selection = self._editor, None, False
        if self._pause:
            self._guided.ask(pause_keys(self._pause, editor.labels), at_rest=True)
        elif isinstance(self._keyboard, GuidedKeyboard):
            self._guided.ask(self._keyboard.first_page(editor, self._history), undone=undone)
        elif self._tree:
            tools = tree_tools(editor, self._keyboard.signs(editor.draft))
            self._tree.start(editor.draft, tools, help_option(editor.labels))

    def _pass_time(self, seconds: float) -> Sequence[Effect]:
        is_full = len(self.text) >= MAX_MESSAGE_CHARACTERS
        self._warning = self._problem() or (self._editor.labels["full"] if is_full else "")
        self._guided.pass_time(seconds)
        self._idle_seconds += seconds
        self._typing_seconds -= seconds
        if not self._pause and 0 < self._settings.rest_after_seconds <= self._idle_seconds:
            return self._begin_pause("rest")
        # Stray selections must not add up over a night. Evidence fades by itself.
        if self._pause and self._has_selection and self._idle_seconds > self._settings.wake_seconds:
            self._show_first_keys()
        return ()

    def _begin_pause(self, pause: Pause) -> list[Effect]:
        # An old "Said: Yes" must not pass for the answer to whoever comes now.
        self._pause, self._editor.heading = pause, ""
        self._show_first_keys()
        return [Note("alarm"), Alarm(True)] if pause == "alarm" else [Note("rest")]

    def _resume(self, by_gaze: bool = False) -> list[Effect]:
        was_ringing = self.is_ringing
        self._pause, self._idle_seconds = None, 0
        self._show_first_keys()
        return [Note("wake"), Alarm(False, by_gaze=by_gaze)] if was_ringing else [Note("wake")]
