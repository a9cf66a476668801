"""What the label of a channel or a column says: EEG or not, which electrode, which unit."""

import re
import unicodedata
from collections.abc import Iterable

_MICROVOLTS = {"v": 1e6, "mv": 1e3, "uv": 1.0, "nv": 1e-3}
_UNIT_WORDS = (("micro", "u"), ("milli", "m"), ("nano", "n"), ("volts", "v"), ("volt", "v"))
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]$")
_UNIT_SUFFIX = re.compile(r"[ _/]([uµμmn]?V|[uµμmn]v)$")

_ROWS = ("Fp", "AFp", "AF", "AFF", "F", "FFC", "FFT", "FC", "FT", "FCC", "FTT", "C", "T", "CCP")
_ROWS_BEHIND = ("TTP", "CP", "TP", "CPP", "TPP", "P", "PPO", "PO", "POO", "O", "OI", "I", "N", "CB")
_SPELLING = {row.casefold(): row for row in (*_ROWS, *_ROWS_BEHIND)}
_ELECTRODE = re.compile(rf"({'|'.join(_SPELLING)})(z|10|[1-9])(h?)")
# "EEG.O1", "EEG O1-REF", "O1 Value", "O1..", "RAW_TP9", "O1-A2", "EEG O1-Cz"
_DECORATED = re.compile(
    r"(?:(?:eeg|exg|ed|raw|channel|chan|ch)[ ._:-]*)?([a-z]+\d*h?)\.*"
    r"(?:[ ._:-]+(?:values?|valor|eeg|raw|ref|le|avg?|car|[am][12]|gnd)"
    rf"| ?[-:] ?(?:{_ELECTRODE.pattern}|[am]1[+/]?[am]2|[lr][me]|cms|ref\d)\.*)?"
)
_NUMBERED = re.compile(r"(?:(?:eeg|exg)[ ._:-]*)?(?:ch|chan|channel|canal|electrode)?[ ._:#-]*\d+")
_RATE = re.compile(r"(fs|sr|sfreq|srate|fsample|rate|samp(l|le|ling)?(rate|freq(uency)?))(hz)?")

# Labels of all that is not EEG: whole words, then beginnings of words.
_TIME_WORDS = ("t", "ts", "s", "ms", "sec", "secs", "seconds", "hora")
_TIME_STARTS = ("time", "tiempo", "tempo", "clock", "datetime", "unix", "elapsed", "segundos")
_COUNTER_STARTS = ("count", "cnt", "contador", "packet", "package", "sequence")
_MARKER_WORDS = ("class", "clase", "classe", "target", "tag", "sti", "trg", "trig", "ttl", "cue")
_MARKER_STARTS = ("mark", "marca", "event", "trigger", "stim", "estimul", "label", "etiqueta")
_EYE_STARTS = ("eog", "heog", "veog", "leog", "reog")
_BODY_STARTS = (*_EYE_STARTS, "ecg", "ekg", "emg", "gsr", "ppg", "resp", "plet")
_OTHER_WORDS = frozenset(
    """n x y z i id idx no nr num ax ay az gx gy gz mx my mz q0 q1 q2 q3 cq eq pm pow fe mc mot mag
    acc imp dio di din ref gnd cms drl aux misc eda erg hr spo temp other unknown unnamed code key
    date fecha row line seq frame state flag flags valid alpha beta gamma delta theta block run
    trial subject session condition duration frequency freq frecuencia frequencia fs srate sfreq
    hz rate dt empty reserved used unused none notes bat""".split()  # noqa: SIM905
).union(_TIME_WORDS, _MARKER_WORDS)
_OTHER_STARTS = (
    *(*_TIME_STARTS, *_COUNTER_STARTS, *_MARKER_STARTS, *_BODY_STARTS, "epoch", "sampl", "muestra"),
    *("amostra", "index", "indice", "interpolat", "qual", "calidad", "contact", "impedan", "batt"),
    *("bateria", "signalstrength", "wireless", "gyr", "giro", "acc", "acel", "magnet", "motion"),
    *("quat", "orient", "sync", "valida", "status", "annot", "comment", "digital", "analog"),
    *("photo", "button", "rawcq", "headband", "fwbuffer", "originaltime"),
)


def microvolts_per(unit: str | None) -> float | None:
    """How many µV one `unit` is; None for anything but a voltage."""
    text = (unit or "").strip().casefold().replace("μ", "u").replace(" ", "")
    # A µ that went through the wrong encoding, and LSL's powers of ten as mne-lsl writes them.
    text = re.sub(r"^(âu|î¼|\ufffd+|\?)v$", "uv", text)
    text = {"-3": "mv", "-6": "uv", "-9": "nv"}.get(text, text)
    for word, letter in _UNIT_WORDS:
        text = text.replace(word, letter)
    return _MICROVOLTS.get(text.replace("-", ""))


def split_unit(label: str) -> tuple[str, float | None]:
    """`O1 (mV)` as its name and the µV in its unit."""
    label = label.strip()
    found = _BRACKETED.search(label) or _UNIT_SUFFIX.search(label)
    scale = microvolts_per(found[1]) if found and not found[1].startswith("-") else None
    return (label[: found.start()].strip(" _"), scale) if found and scale else (label, None)


def electrode_name(label: str) -> str | None:
    """The 10-05 position that `label` names, as usually spelled; None if it names none."""
    decorated = _DECORATED.fullmatch(split_unit(label)[0].casefold())
    found = _ELECTRODE.fullmatch(decorated[1]) if decorated else None
    return f"{_SPELLING[found[1]]}{found[2]}{found[3]}" if found else None


def is_numbered_name(label: str) -> bool:
    """Whether `label` is only a channel's number, such as `EXG Channel 0` or `Ch3`."""
    return _NUMBERED.fullmatch(split_unit(label)[0].casefold()) is not None


def words_of(label: str) -> list[str]:
    """A label's words, small and without accents: `RawCQ_Índice2` has raw, cq and indice."""
    plain = (
        unicodedata.normalize("NFKD", label).replace("μ", "u").encode("ascii", "ignore").decode()
    )
    return re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold())


def is_eeg_name(label: str) -> bool:
    """Whether a label may name EEG, as one that says nothing either way may.

    Counters, times, quality, motion, markers and other body signals do not.
    """
    if electrode_name(label) or is_numbered_name(label):
        return True
    name = re.sub(r"[ _]value$", "", split_unit(label)[0], flags=re.IGNORECASE)
    if name.casefold() in _OTHER_WORDS or name == "#":
        return False
    words = words_of(name)
    if len(words) > 1 and words[0] == "eeg" and words[-1] == "ref":
        words.pop()
    # A letter and a number, such as X1 or S3, is how some caps name their electrodes.
    telling = [word for word in words if len(word) > 1]
    is_other = any(word in _OTHER_WORDS or word.startswith(_OTHER_STARTS) for word in telling)
    return not is_other and not is_time_name(name)


def is_time_name(label: str) -> bool:
    """Whether `label` names a column of times."""
    words = [] if electrode_name(label) else words_of(label)
    if {"offset", "delta", "diff"}.intersection(words):
        return False
    is_short = re.sub(r"[ _]*[(\[].*", "", label).casefold() in (
        *_TIME_WORDS,
        "t_s",
        "t_ms",
        "t_us",
    )
    return is_short or any(word.startswith(_TIME_STARTS) for word in words)


def is_counter_name(label: str) -> bool:
    """Whether `label` names a counter of samples or packets."""
    words = words_of(label)
    return words == ["sample", "index"] or any(word.startswith(_COUNTER_STARTS) for word in words)


def is_rate_name(label: str) -> bool:
    """Whether `label` names the sampling rate."""
    return _RATE.fullmatch("".join(words_of(label))) is not None


def is_marker_name(label: str) -> bool:
    """Whether `label` names what happened, and not when, how long or which one."""
    words = words_of(label)
    if any(word.endswith(("date", "duration", "index", "type", "time")) for word in words):
        return False
    return words == ["status"] or any(
        w in _MARKER_WORDS or w.startswith(_MARKER_STARTS) for w in words
    )


def is_body_signal(label: str) -> bool:
    """Whether `label` names a signal of the eyes, heart, muscles, skin or breath."""
    return any(word.startswith(_BODY_STARTS) for word in words_of(label))


def distinct(labels: Iterable[str]) -> tuple[str, ...]:
    """Printable names, no two alike: a second `O1` becomes `O1 (2)`."""
    taken: dict[str, str] = {}
    for label in labels:
        name = stem = "".join(c for c in label if c.isprintable())[:80].strip() or "Ch"
        copy = 1
        while name.casefold() in taken:
            copy += 1
            name = f"{stem} ({copy})"
        taken[name.casefold()] = name
    return tuple(taken.values())
