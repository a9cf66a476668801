"""What the label of a channel or a column says: EEG or not, which electrode, which unit."""

import re
import unicodedata

_MICROVOLTS = {"v": 1e6, "mv": 1e3, "uv": 1.0, "nv": 1e-3}
_UNIT_WORDS = (("micro", "u"), ("milli", "m"), ("nano", "n"), ("volts", "v"), ("volt", "v"))
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]$")
_UNIT_SUFFIX = re.compile(r"[ _/]([uµμmn]?V|[uµμmn]v)$")

_ROWS = ("Fp", "AFp", "AF", "AFF", "F", "FFC", "FFT", "FC", "FT", "FCC", "FTT", "C", "T", "CCP")
_ROWS_BEHIND = ("TTP", "CP", "TP", "CPP", "TPP", "P", "PPO", "PO", "POO", "O", "OI", "I", "N", "CB")
_SPELLING = {row.casefold(): row for row in (*_ROWS, *_ROWS_BEHIND)}
_ELECTRODE = re.compile(rf"({'|'.join(_SPELLING)})(z|10|[1-9])(h?)")
# "EEG.O1", "EEG O1-REF", "O1 Value", "O1..", "RAW_TP9", "O1-A2"
_DECORATED = re.compile(
    r"(?:(?:eeg|exg|raw|channel|chan|ch)[ ._:-]*)?([a-z]+\d*h?)\.*"
    r"(?:[ ._:-]+(?:values?|valor|eeg|raw|ref|le|avg?|car|[am][12]|gnd))?"
)
_NUMBERED = re.compile(r"(?:(?:eeg|exg)[ ._:-]*)?(?:ch|chan|channel|canal|electrode)?[ ._:#-]*\d+")

# Whole words, then beginnings of words, in the labels of all that is not EEG.
_OTHER_WORDS = frozenset(
    """t n x y z i ts id idx no nr num s ms sec secs seconds ax ay az gx gy gz mx my mz q0 q1 q2 q3
    cq eq pm pow fe mc mot mag acc imp sti stim trg trig ttl dio di din ref gnd cms drl aux misc
    eog heog veog eogh eogv ecg ekg emg gsr eda ppg resp hr spo temp other unknown unnamed class
    clase classe target tag code key date hora fecha row line seq frame cue state flag flags
    valid bip alpha beta gamma delta theta block run trial subject session condition duration
    frequency freq frecuencia frequencia hz rate empty reserved unused none""".split()  # noqa: SIM905
)
_OTHER_STARTS = (
    *("time", "tiempo", "tempo", "originaltime", "clock", "epoch", "sampl", "muestra", "amostra"),
    *("count", "contador", "index", "indice", "packet", "package", "sequence", "interpolat"),
    *("qual", "calidad", "contact", "impedan", "batt", "bateria", "signalstrength", "wireless"),
    *("gyro", "giro", "accel", "acel", "magnet", "motion", "quat", "orient", "sync", "valida"),
    *("mark", "marca", "event", "trigger", "stimul", "estimul", "label", "etiqueta", "status"),
    *("annot", "comment", "digital", "analog", "photo", "button", "rawcq", "headband", "fwbuffer"),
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
    """In lower case and without accents: `RawCQ_Índice2` has raw, cq and indice."""
    plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode()
    return re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold())


def is_eeg_name(label: str) -> bool:
    """False for counters, times, quality, motion, markers and other body signals.

    A label that says nothing either way is given the benefit of the doubt.
    """
    if electrode_name(label) or is_numbered_name(label):
        return True
    name = split_unit(label)[0]
    words = words_of(name)
    if name.casefold() in _OTHER_WORDS or name == "#":
        return False
    if len(words) > 1 and words[0] == "eeg" and words[-1] == "ref":
        words.pop()
    # A letter and a number, such as X1 or I3, is how some caps name their electrodes.
    telling = [word for word in words if len(word) > 1]
    return not any(word in _OTHER_WORDS or word.startswith(_OTHER_STARTS) for word in telling)
