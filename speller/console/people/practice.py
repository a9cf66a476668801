"""A person writes one given word. Nothing of it enters their text, messages or learned words.

The console runs this as it runs any activity, and reads the last line, which is JSON.
"""

import json
from contextlib import closing
from dataclasses import replace

from configs.settings import Settings
from configs.translations import screen_text
from speller.activity import View
from speller.console.task_process import run_task_process
from speller.runtime.launch.launcher import run
from speller.writing.activity import WritingActivity
from speller.writing.copy_spelling.task import CopySpelling
from speller.writing.effect_runner import EffectRunner
from speller.writing.guided.page import GuidedPage
from speller.writing.storage.starting_state import ReplayableWriting
from speller.writing.tree.page import TreePage


class Practice(CopySpelling):
    """Copy spelling with the word to write above the text, where no other heading stands."""

    def __init__(self, activity: WritingActivity, language: str) -> None:
        text = screen_text(language, "console")
        super().__init__(activity, text["practice_word"], match_case=False)
        self._prompt = text["practice_prompt"].format(word=text["practice_word"])

    def view(self) -> View:
        """The keyboard's view, with the prompt."""
        view = super().view()
        if isinstance(page := view.page, GuidedPage | TreePage) and not page.heading:
            return replace(view, page=replace(page, heading=self._prompt))
        return view


def practise(settings: Settings, profile: str | None) -> None:
    """Run the practice, and print whether the word was `written`, and in how many `seconds`."""
    with closing(EffectRunner(settings.language, None, settings.alarm)) as runner:
        task = Practice(ReplayableWriting(settings, problem=runner.problem), settings.language)
        outcome = run(
            settings,
            task,
            name="practice",
            person=profile,
            gaze=task.typist if settings.source.is_virtual else None,
            perform=runner.perform,
            calls=runner.calls,
        )
    print(json.dumps({"written": task.is_written, "seconds": round(outcome.seconds)}))


if __name__ == "__main__":
    run_task_process(practise)
