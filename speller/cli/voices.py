"""`speller voice`: listing, fetching and hearing voices, and giving a phrase a recording."""

from pathlib import Path
from typing import Annotated

import typer

from configs.errors import SpellerError
from speller.cli import options

app = typer.Typer()
commands = typer.Typer(
    no_args_is_help=True,
    help="List, fetch and hear voices.\n\nExample: speller voice fetch en_US-ljspeech-medium",
)
app.add_typer(commands, name="voice")

VoiceName = Annotated[
    str | None, typer.Option("--voice", metavar="NAME", help="system, or an installed voice.")
]
Speed = Annotated[
    float | None, typer.Option(metavar="FACTOR", help="Of the voice, from 0.5 to 2; 1 at first.")
]
Volume = Annotated[
    float | None, typer.Option(metavar="SHARE", help="Of the voice, from 0.1 to 1, the loudest.")
]


@commands.command("list")
def list_voices(
    hub: Annotated[bool, typer.Option("--hub", help="List those that can be fetched.")] = False,
    profile: options.ProfileName = None,
    language: options.Language = None,
) -> None:
    """Name the voices on this computer, or those on the model hub.

    Example: speller voice list --hub --language es
    """
    from speller.profiles import writing_folder
    from speller.sound.piper_voices import hub_voices, installed_voices

    settings = options.gather_settings(profile=profile, flags={"language": language})
    voices = hub_voices(settings.language) if hub else installed_voices(writing_folder(profile))
    if not hub:
        print(f"{'system':40}the computer's own")
    for voice in voices:
        if not language or voice.language == settings.language:
            print(f"{voice.name:40}{voice.language:4}{voice.megabytes:4} MB")
    print("To add one: speller voice fetch NAME" if hub else "For more: speller voice list --hub")


@commands.command()
def fetch(
    source: Annotated[
        str, typer.Argument(metavar="NAME|FOLDER", help="A voice of the hub, or a folder or file.")
    ],
    profile: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Keep it in this profile, and so in its backups."),
    ] = None,
) -> None:
    """Install a Piper voice from the model hub or from a folder.

    Example: speller voice fetch en_US-ljspeech-medium
    """
    from speller.sound.piper_voices import INSTALL_ADVICE, fetch_voice, has_piper

    folder = None if profile is None else _profile_folder(profile)
    for voice in fetch_voice(source, folder, shows_progress=True):
        print(f"Installed {voice.model}")
        print(f"To use it: speller profile set NAME --voice {voice.name}", flush=True)
    if not has_piper():
        options.note(f"Piper itself is not installed yet. {INSTALL_ADVICE}")


@commands.command()
def listen(
    text: Annotated[str | None, typer.Argument(metavar="[TEXT]", help="What to say.")] = None,
    profile: options.ProfileName = None,
    language: options.Language = None,
    voice: VoiceName = None,
    speed: Speed = None,
    volume: Volume = None,
) -> None:
    """Say a sentence as the speller would. It changes no profile.

    Example: speller voice listen --profile Ana --speed 0.9
    """
    from speller.profiles import writing_folder
    from speller.sound.voice import try_voice

    flags = {"language": language, "voice.name": voice, "voice.speed": speed}
    settings = options.gather_settings(profile=profile, flags={**flags, "voice.volume": volume})
    if fault := try_voice(settings, writing_folder(profile), text):
        raise SpellerError(fault)


@commands.command()
def recording(
    name: options.Name,
    phrase: Annotated[str, typer.Argument(metavar="PHRASE", help="The words that it says.")],
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="WAV, FLAC, Ogg or MP3.")
    ] = None,
    remove: Annotated[bool, typer.Option("--remove", help="Stop using its recording.")] = False,
) -> None:
    """Have a phrase said by a recording, such as one of the person's own voice.

    Example: speller voice recording Ana "I love you" love.wav
    """
    from speller.sound.recordings import add_recording, remove_recording

    folder = _profile_folder(name)
    if bool(file) == remove:
        raise SpellerError("Give either a sound file, or --remove.")
    if file:
        print(f"'{phrase}' is now said by {add_recording(folder, phrase, file)}")
    elif kept := remove_recording(folder, phrase):
        print(f"'{phrase}' is said by the voice again. Its recording is kept as {kept}")
    else:
        raise SpellerError(f"'{phrase}' has no recording in {folder}. Check its spelling.")


def _profile_folder(name: str) -> Path:
    from speller.profiles import Profile

    (profile := Profile(name)).require()
    return profile.folder
