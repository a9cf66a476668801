"""Whether a voice's audio says the text, by a speech recogniser, and how soon it is ready.

    python -m benchmarks.voice --voice en_US-ljspeech-medium --recogniser PYTHON

PYTHON belongs to an environment of its own that has torch and transformers. The texts are the
language's standard phrases. A real loudspeaker and a human ear are no part of this. The
default recogniser knows only English; for other languages give --model openai/whisper-base.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import closing
from difflib import SequenceMatcher
from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import resample_poly

from configs.errors import SpellerError
from speller.sound.piper import Piper
from speller.sound.piper_voices import find_voice
from speller.sound.system_voice import voice_command
from speller.writing.text.phrases import every_phrase, standard_phrases

_RECOGNISER_RATE = 16_000
_TRANSCRIBE = """
import json, sys, numpy, transformers
transformers.logging.set_verbosity_error()
model, language, *files = sys.argv[1:]
recognise = transformers.pipeline("automatic-speech-recognition", model)
how = {"generate_kwargs": {"language": language}} if "whisper" in model else {}
heard = [recognise(numpy.load(file), **how)["text"].strip() for file in files]
print(json.dumps(heard))
"""


def synthesise(name: str, language: str, texts: list[str], folder: Path) -> list[float]:
    """Write each text as NUMBER.wav. Gives each one's seconds, with loading in the first."""
    times = [time.monotonic()]
    if model := find_voice(name, language):
        with closing(Piper(model, 1, 1)) as piper:
            for number, text in enumerate(texts):
                if not (sound := piper.synthesise(text, threading.Event())):
                    raise SpellerError(f"Piper failed on {text!r}.")
                (folder / f"{number}.wav").write_bytes(sound)
                times.append(time.monotonic())
    elif sys.platform == "linux" and (command := voice_command(language, sys.platform)):
        for number, text in enumerate(texts):
            writing = [*command, "-w", str(folder / f"{number}.wav")]
            subprocess.run(writing, input=text.encode(), check=True)
            times.append(time.monotonic())
    else:
        raise SpellerError("Of the systems' voices, only espeak-ng on Linux can be measured.")
    return list(np.diff(times))


def transcribe(python: str, model: str, language: str, folder: Path, count: int) -> list[str]:
    """What the recogniser hears in each file. It is told the language, and nothing of the text."""
    files = [str(folder / f"{number}.npy") for number in range(count)]
    for number, file in enumerate(files):
        samples, rate = soundfile.read(folder / f"{number}.wav")
        np.save(file, resample_poly(samples, _RECOGNISER_RATE, rate).astype("float32"))
    output = subprocess.check_output([python, "-c", _TRANSCRIBE, model, language, *files])
    return list(json.loads(output.splitlines()[-1]))


def word_errors(text: str, heard: str) -> int:
    """Words that are replaced, missing or added. Case and punctuation do not count."""
    steps = SequenceMatcher(None, _words(text), _words(heard)).get_opcodes()
    return sum(max(j - i, n - m) for kind, i, j, m, n in steps if kind != "equal")


def _words(text: str) -> list[str]:
    return re.findall(r"[\w']+", text.casefold())


def main() -> None:
    """Print what was misheard and the figures. The exit code is 1 over `--most-errors`."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--voice", default="system")
    parser.add_argument("--language", default="en")
    parser.add_argument("--recogniser", required=True, metavar="PYTHON")
    parser.add_argument("--model", default="facebook/wav2vec2-base-960h")
    parser.add_argument("--most-errors", type=float, default=0.1, metavar="SHARE")
    given = parser.parse_args()
    texts = every_phrase(standard_phrases(given.language))
    with tempfile.TemporaryDirectory() as scratch:
        seconds = synthesise(given.voice, given.language, texts, Path(scratch))
        heard = transcribe(given.recogniser, given.model, given.language, Path(scratch), len(texts))
    errors = list(map(word_errors, texts, heard))
    for text, transcript, count in zip(texts, heard, errors, strict=True):
        if count:
            print(f"{text!r} was heard as {transcript!r}")
    words = sum(len(_words(text)) for text in texts)
    print(f"{errors.count(0)} of {len(texts)} phrases exact; {sum(errors)} errors in {words} words")
    print(
        f"First ready in {seconds[0]:.2f} s, the others in {np.median(seconds[1:]):.2f} s (median)"
    )
    sys.exit(sum(errors) > given.most_errors * words)


if __name__ == "__main__":
    try:
        main()
    except SpellerError as error:
        sys.exit(str(error))
