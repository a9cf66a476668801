"""`speller ask`."""

from typing import Annotated

import typer

from configs.errors import SpellerError
from configs.sources import OFFERED_SOURCES
from speller.cli import options

app = typer.Typer()

# The time allowed to say the last answer before the run ends.
_LAST_ANSWER_SECONDS = 10


@app.command()
def ask(
    profile: options.ProfileName = None,
    source: options.Source = None,
    typed: Annotated[
        list[str] | None,
        typer.Option("--answer", metavar="TEXT", help="An answer of your own; up to four."),
    ] = None,
    language: options.Language = None,
    recordings: options.Recordings = None,
    person: options.Person = None,
    questions: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="End after this many questions.")
    ] = None,
    method: options.Method = None,
    pace: options.Pace = None,
    preset: options.Presets = None,
    settings_file: options.SettingsFile = None,
    monitor: options.Monitor = None,
    fullscreen: options.Fullscreen = None,
    record: options.Record = None,
    as_json: options.Json = False,
) -> None:
    """Ask yes-or-no questions, to be answered on two large boards.

    Ask aloud, then press Space. The answer is spoken and kept in the day's messages, and is
    "unclear" unless the EEG is sure. A simulated or replayed person answers by themselves.

    Example: speller ask --profile Ana --answer Tea --answer Coffee
    """
    import json
    from dataclasses import asdict

    from decoding.methods import find_method
    from speller.asking.answers import offered_answers
    from speller.asking.interview import Interview
    from speller.asking.running import open_asking
    from speller.cli.writing import run_attended
    from speller.profiles import writing_folder
    from speller.runtime.control.turns import Outcome
    from speller.runtime.launch.launcher import check_run, run

    settings = options.gather_settings(
        presets=preset,
        profile=profile,
        file=settings_file,
        source=source,
        recordings=recordings,
        person=person,
        flags={
            "language": language,
            "decoder.method": method,
            "decoder.pace": pace,
            "screen.monitor": monitor,
            "screen.fullscreen": fullscreen,
            "session.record": record,
        },
    )
    answers = offered_answers(typed or (), settings.language)
    if "kind" not in settings.source.model_fields_set:
        raise SpellerError(
            f"Say where the EEG comes from, with --source and one of: {', '.join(OFFERED_SOURCES)}."
            "\nA profile remembers it: speller profile set NAME --source emotiv"
        )
    if not find_method(settings.decoder.method).make_evidence_decoder:
        options.note(
            f"the method {settings.decoder.method} cannot say how sure it is, so this screen uses "
            "the default decoder."
        )
        decoder = settings.decoder.model_copy(update={"method": "default", "model": None})
        settings = settings.model_copy(update={"decoder": decoder})
    if settings.is_direct:
        # The boards take the keys' frequencies and decoder, so they must flicker as the keys do.
        look = {"pattern": settings.direct.pattern, "contrast": settings.direct.contrast}
        stimulus = settings.stimulus.model_copy(update=look)
        settings = settings.model_copy(update={"stimulus": stimulus})
    check_run(settings)
    folder = writing_folder(profile)
    activity, runner = open_asking(settings, answers, folder, questions)
    interview = Interview(activity) if settings.source.is_virtual else None

    def show() -> Outcome:
        outcome = run(
            settings,
            interview or activity,
            name="ask",
            person=profile,
            gaze=interview.gaze if interview else None,
            perform=runner.perform,
            calls=runner.calls,
            is_pair=True,
        )
        if outcome.finished:
            runner.voice.wait(_LAST_ANSWER_SECONDS)
        return outcome

    outcome = run_attended(settings, runner, show, lambda: "")
    replies = [asdict(reply) for reply in activity.replies]
    for number, reply in enumerate(replies):
        line = f"{reply['answer'] or 'Unclear'}, after {reply['seconds']:.0f} s"
        if interview:
            reply["meant"] = interview.meant(number)
            line += f" (the {settings.source.kind} person meant {reply['meant']})"
        print(line)
    print(f"The answers are kept in {folder / 'messages'}")
    if outcome.session:
        print(f"The session is in {outcome.session}")
    if as_json:
        session = outcome.session and str(outcome.session)
        print(json.dumps({"answers": answers, "replies": replies, "session": session}))
