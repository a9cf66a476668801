"""From a file's columns to a recording: the EEG alone, named, in µV, with what is odd about it."""

from collections import Counter

import numpy as np

from acquisition.files import names
from acquisition.files.columns import eeg_columns, typical_size
from acquisition.files.contents import (
    Column,
    Contents,
    Hints,
    UnreadableError,
    listed,
    too_many_channels,
)
from acquisition.files.faults import ORDINARY_MICROVOLTS, lasting_faults
from acquisition.files.layouts import label_known_layout
from acquisition.files.timing import settle_rate
from acquisition.files.triggers import trigger_markers
from acquisition.quality import ADVICE
from acquisition.recording import Recording
from configs.limits import MAX_CHANNELS, MIN_RATE_HZ

# A unit is taken to be the first whose limit the waves' typical size stays under.
_UNIT_BY_SIZE = ((3e-4, "V"), (0.2, "mV"), (5000, "µV"), (np.inf, "nV"))
_GIVE_UNIT = "If that is wrong, give --unit uV, mV, V or nV."


def interpret(contents: Contents, hints: Hints) -> Recording:
    """The recording in a file's contents. It empties `contents.columns`, to save memory."""
    warnings = contents.warnings
    if not contents.columns or not any(column.stored.size for column in contents.columns):
        raise UnreadableError("holds no samples. Record or export it again.")
    label_known_layout(contents)
    eeg, channels = _chosen_channels(contents, hints.channels)
    if len(eeg) > MAX_CHANNELS:
        raise too_many_channels(len(eeg))
    others = [column for column in contents.columns if column not in eeg]
    rate = settle_rate(contents, others, channels, hints.rate)
    scales = _microvolts(eeg, hints.unit, warnings)
    markers = list(contents.markers)
    for column in others:
        if names.is_marker_name(column.label) and column.stored.size == eeg[0].stored.size:
            markers += trigger_markers(column.label, column.values(), warnings)
    junk = next((column.first_junk for column in eeg if column.first_junk), None)

    contents.columns.clear()
    samples = np.empty((len(eeg), eeg[0].stored.size))
    for row, scale in zip(samples, scales, strict=True):
        np.multiply(eeg.pop(0).values(), scale, out=row)
    lost = sum(int(np.isnan(row).sum()) for row in samples)
    if lost == samples.size or (junk and lost > samples.size / 2):
        example = f", such as {junk}" if junk else ""
        raise UnreadableError(f"has EEG columns that hold no numbers{example}. Export it again.")
    if lost:
        example = f" The first that is no number is {junk}." if junk else ""
        warnings.append(f"{lost} of the {samples.size} values are missing.{example}")
    if rate < MIN_RATE_HZ:
        warnings.append(f"The decoders need {MIN_RATE_HZ} Hz or more, and this is {rate:g} Hz.")
    faults = dict(zip(channels, lasting_faults(samples, rate), strict=True))
    for fault, advice in ADVICE.items():
        if faulty := [name for name in channels if faults[name] == fault]:
            warnings.append(f"{listed(faulty, 20)}: {advice}")
    inside = (marker for marker in markers if 0 <= marker.sample < samples.shape[1])
    in_order = tuple(sorted(inside, key=lambda marker: marker.sample))
    return Recording(samples, rate, channels, in_order, tuple(warnings), contents.origin)


def _chosen_channels(
    contents: Contents, wanted: tuple[str, ...] | None
) -> tuple[list[Column], tuple[str, ...]]:
    if wanted is None:
        eeg = eeg_columns(contents.columns, contents.warnings)
        return eeg, _names_of(eeg, contents.keeps_labels)
    found = eeg_columns(contents.columns, [], required=False)
    shown = _names_of(found, contents.keeps_labels)
    known = {(names.electrode_name(c.label) or c.label).casefold(): c for c in reversed(found)}
    known.update({column.label.casefold(): column for column in contents.columns})
    known.update({name.casefold(): column for name, column in zip(shown, found, strict=True)})
    if all(name.casefold() in known for name in wanted):
        picked = list(dict.fromkeys(known[name.casefold()] for name in wanted))
        if len({column.stored.size for column in picked}) == 1:
            name_of = dict(zip(found, shown, strict=True))
            return picked, names.distinct([name_of.get(column, column.label) for column in picked])
    for columns in (found, contents.columns):
        if len(wanted) == len(columns):
            kept = {c: name for c, name in zip(columns, wanted, strict=True) if name not in "-"}
            if len({column.stored.size for column in kept}) == 1:
                return list(kept), names.distinct(list(kept.values()))
    unknown = listed([name for name in wanted if name.casefold() not in known]) or "none"
    raise UnreadableError(
        f"has {len(found)} EEG channels ({listed(list(shown))}) in {len(contents.columns)} "
        f"columns, and --channels gives {len(wanted)} names (not among them: {unknown}). "
        "Pick among those names, or name each channel or each column in order, with - for one to "
        "leave out."
    )


def _names_of(eeg: list[Column], keeps_labels: bool) -> tuple[str, ...]:
    labels = [column.label or f"Ch{number}" for number, column in enumerate(eeg, start=1)]
    if keeps_labels:
        return names.distinct(labels)
    plain = [names.electrode_name(label) or names.split_unit(label)[0] for label in labels]
    uses = Counter(plain)
    pairs = zip(plain, labels, strict=True)
    return names.distinct([name if name and uses[name] == 1 else label for name, label in pairs])


def _microvolts(eeg: list[Column], unit: str | None, warnings: list[str]) -> list[float]:
    """µV in one unit of each column: as given, else as stated, else from the waves' size."""
    if given := names.microvolts_per(unit):
        return [given] * len(eeg)
    stated = [column.microvolts or names.split_unit(column.label)[1] for column in eeg]
    # A unit that is written once, over the first channel, holds for the others.
    common = next(filter(None, stated), None)
    sizes = [
        typical_size(c.values()) * (s or common or 1) for c, s in zip(eeg, stated, strict=True)
    ]
    size = float(np.median([size for size in sizes if size] or [10]))
    is_ordinary = ORDINARY_MICROVOLTS[0] < size < ORDINARY_MICROVOLTS[1]
    if common:
        if not is_ordinary:
            warnings.append(f"By the file's unit the waves are {size:.5g} µV in size. {_GIVE_UNIT}")
        return [scale or common for scale in stated]
    guess = next(name for limit, name in _UNIT_BY_SIZE if size < limit)
    if not is_ordinary:
        warnings.append(f"No unit is stated; the waves' size suggests {guess}. {_GIVE_UNIT}")
    return [names.microvolts_per(guess) or 1.0] * len(eeg)
