"""What a carer can start for a person, and the command that each comes to."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from configs.settings import Settings
from speller.console.choices import DIRECT, Task, speller_command
from speller.profiles import Profile

# Each of these prints its result as a last line of JSON.
CALIBRATE = Task("calibrate", speller_command("calibrate", "--json"), follows_keyboard=True)
CALIBRATE_DIRECT = replace(CALIBRATE, arguments=(*CALIBRATE.arguments, DIRECT))
SWEEP = Task("sweep", (*CALIBRATE.arguments, "--preset=sweep"))
PRACTISE = Task(
    "practise", ("-m", "speller.console.people.practice"), writes=True, follows_keyboard=True
)


def ask_task(answers: Sequence[str] = ()) -> Task:
    """The yes-or-no screen, or with `answers` the carer's own in their place."""
    # With "=", an answer that begins with a dash is still an answer.
    arguments = speller_command("ask", *(f"--answer={each}" for each in answers))
    return Task("ask", arguments, writes=True)


@dataclass(frozen=True)
class PersonChoices:
    """Runs a task with a profile's own settings, whatever the Start tab shows."""

    profile: Profile

    def arguments(self, task: Task) -> list[str]:
        """Python's arguments for `task`."""
        return [*task.arguments, f"--profile={self.profile.name}"]

    def settings(self, task: Task) -> dict[str, Any]:
        """What is laid over the profile: the window fills the monitor unless that says not."""
        is_said = "fullscreen" in self.effective_settings().screen.model_fields_set
        return {} if is_said else {"screen": {"fullscreen": True}}

    def remember(self, task: Task) -> None:
        """Mark the profile as the one that was used last."""
        self.profile.settings_path.touch()

    def effective_settings(self) -> Settings:
        """The profile's settings."""
        self.profile.require()
        return self.profile.settings()

    def writing_folder(self) -> Path:
        """The folder in which the person's text is kept."""
        return self.profile.folder
