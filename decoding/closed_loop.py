"""The closed-loop replay: labelled EEG played to a decoder, whose selection ends each trial.

Evaluation, training and the benchmarks all take their selection rates from `run_closed_loop`.
docs/evaluation.md gives its rules.
"""

from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass

import numpy as np
from scipy import signal

from acquisition.recording import LabelledRun
from acquisition.source import Samples
from decoding.decoder import Decision, Decoder

_CHUNK_SECONDS = 0.125
_FADE_SECONDS = 0.06
_DRIFT_HZ = 2
_SHORTEST_EPOCH_SECONDS = 0.5
# The user searches for a target before each trial, and looks away this long after a selection.
_SEARCH_SECONDS = (0.5, 1.5)
_LOOK_AWAY_SECONDS = 0.25
# Idling that is not scored: before a run's first trial, and after its last.
_LEAD_IN_SECONDS, _LEAD_OUT_SECONDS = 10, 3


class Provisional(Decision):
    """A selection that enters nothing and fades unless others follow, so it is not a false one."""


@dataclass(frozen=True)
class Trials:
    """One run's epochs, each (channels, n) in µV and high-passed, so any two join with no step."""

    rate: float
    # The trials of gaze, as (target, epoch), and the idle trials.
    gazes: Sequence[tuple[int, Samples]]
    rests: Sequence[Samples]
    # Idle EEG to play between the trials, if it is not to be drawn from `rests`.
    background: Sequence[Samples] = ()
    # Whether each target has a fixed phase at a trial's first sample.
    is_locked: bool = False

    @classmethod
    def of(cls, *runs: LabelledRun) -> "Trials":
        """The trials of one run, or of several of one set-up taken as one."""
        return cls.of_epochs(runs[0], [epoch for run in runs for epoch in high_passed_epochs(run)])

    @classmethod
    def of_epochs(cls, run: LabelledRun, epochs: Sequence[tuple[int | None, Samples]]) -> "Trials":
        """Some `high_passed_epochs` of runs that are set up like `run`, less any under 0.5 s."""
        rate = run.recording.rate
        kept = [each for each in epochs if each[1].shape[1] >= rate * _SHORTEST_EPOCH_SECONDS]
        gazes = [(target, epoch) for target, epoch in kept if target is not None]
        rests = [epoch for target, epoch in kept if target is None]
        return cls(rate, gazes, rests, is_locked=bool(run.phases))


def high_passed_epochs(run: LabelledRun) -> list[tuple[int | None, Samples]]:
    """Each trial's target and epoch, (channels, n) in µV, less all under 2 Hz. NaN stays NaN."""
    rate, eeg = run.recording.rate, run.recording.samples
    known, level = np.isfinite(eeg), np.zeros_like(eeg)
    for row in np.flatnonzero(known.any(1)):
        at = np.flatnonzero(known[row])
        level[row] = np.interp(np.arange(eeg.shape[1]), at, eeg[row, at] - eeg[row, at[0]])
    if eeg.shape[1] >= rate * _SHORTEST_EPOCH_SECONDS:  # less is never played, and may not filter
        sections = signal.butter(2, _DRIFT_HZ, "highpass", fs=rate, output="sos")
        level = signal.sosfiltfilt(sections, level)
    level[~known] = np.nan
    return [(trial.target, level[:, trial.start : trial.stop]) for trial in run.trials]


@dataclass(frozen=True)
class Tally:
    """The counts of a closed-loop replay. Tallies add up."""

    # The trials of gaze, and those of them that got no selection.
    trials: int = 0
    missed: int = 0
    # Selections while writing, that is, during those trials and the searches between them.
    right: int = 0
    wrong: int = 0
    writing_seconds: float = 0
    # For each right selection, the seconds since its trial began.
    latencies: tuple[float, ...] = ()
    # Selections during the idle trials.
    false: int = 0
    idle_seconds: float = 0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    @property
    def net_per_minute(self) -> float:
        """Right less wrong selections a minute of writing: a wrong one takes a right to undo."""
        return 60 * max(self.right - self.wrong, 0) / max(self.writing_seconds, 1)

    @property
    def accuracy(self) -> float:
        """The share of the selections while writing that were right; 0 if there were none."""
        return self.right / max(self.right + self.wrong, 1)

    @property
    def false_per_minute(self) -> float:
        """Selections a minute during the idle trials."""
        return 60 * self.false / max(self.idle_seconds, 1)


def total(tallies: Iterable[Tally]) -> Tally:
    """The sum of `tallies`."""
    return sum(tallies, Tally())


class Player:
    """Cross-fades epochs into one signal for a decoder, and returns the targets that it selects.

    The default decoder's weights were fitted on its output, random draws included.
    """

    def __init__(self, decoder: Decoder, rate: float, rng: np.random.Generator) -> None:
        self.decoder, self._rate, self._rng = decoder, rate, rng
        self._rise = np.sin(np.linspace(0, np.pi / 2, round(_FADE_SECONDS * rate)))
        self._overhang: Samples | float = 0.0
        # How long it has played, and when each selection came.
        self.seconds = 0.0
        self.selection_seconds: list[float] = []
        # How many of the selections were not provisional.
        self.firm = 0

    def rest(self, rests: Sequence[Samples], seconds: float) -> list[int]:
        """Play `seconds` of EEG from random places in `rests`; nothing if there are none."""
        selections, fade = [], len(self._rise)
        lengths = np.array([rest.shape[1] - fade for rest in rests])
        wanted = round(seconds * self._rate)
        while rests and wanted > 0:
            chosen = self._rng.choice(len(rests), p=lengths / lengths.sum())
            length = min(max(wanted, fade), lengths[chosen])
            start = self._rng.integers(lengths[chosen] - length + 1)
            selections += self.play(rests[chosen][:, start : start + length + fade])
            wanted -= length
        return selections

    def play(self, epoch: Samples, look_away: bool = False) -> list[int]:
        """Play `epoch`, (channels, n) in µV; with `look_away`, only to 0.25 s past a selection."""
        fade, chunk = len(self._rise), round(_CHUNK_SECONDS * self._rate)
        opening = epoch[:, :fade] * self._rise + self._overhang * self._rise[::-1]
        joined = np.hstack([opening, epoch[:, fade:]])
        selections: list[int] = []
        played, last = 0, epoch.shape[1] - fade
        while played < last:
            upto = min(played + chunk, last)
            for decision in self.decoder.push(joined[:, played:upto]):
                selections.append(decision.target)
                self.firm += not isinstance(decision, Provisional)
                self.selection_seconds.append(self.seconds + upto / self._rate)
            played = upto
            if look_away and selections:
                last = min(last, played + round(_LOOK_AWAY_SECONDS * self._rate))
                look_away = False
        self._overhang = epoch[:, last : last + fade]
        self.seconds += last / self._rate
        return selections


def run_closed_loop(
    decoder: Decoder, runs: Sequence[Trials], seed: int = 0, look_seconds: float = 0
) -> Tally:
    """Replay one person's runs to `decoder`, and count its selections.

    In each run the user idles for 10 s, makes every trial of gaze in a random order, and idles for
    3 s. Then the idle trials are played whole. A look that gets no selection goes on into other
    trials of its target, until it has lasted `look_seconds`.
    """
    rng = np.random.default_rng(seed)
    player, tally = Player(decoder, runs[0].rate, rng), Tally()
    for run in runs:
        background = run.background or run.rests
        player.rest(background, _LEAD_IN_SECONDS)
        tally += _write(player, run, background, rng, look_seconds)
        player.rest(background, _LEAD_OUT_SECONDS)
        began, earlier = player.seconds, player.firm
        for rest in run.rests:
            player.play(rest)
        tally += Tally(false=player.firm - earlier, idle_seconds=player.seconds - began)
    return tally


def _write(
    player: Player,
    run: Trials,
    background: Sequence[Samples],
    rng: np.random.Generator,
    look_seconds: float,
) -> Tally:
    times = player.selection_seconds
    began, earlier, answered, latencies = player.seconds, len(times), 0, []
    unanswered, onset = None, began
    for index in rng.permutation(len(run.gazes)):
        target = run.gazes[index][0]
        strays = player.rest(background, rng.uniform(*_SEARCH_SECONDS))
        if strays[:1] == [unanswered]:  # late for the trial before, but right
            answered += 1
            latencies.append(times[-len(strays)] - onset)
        # Phases count from a reset; and with no search, one trial would run into the next.
        if run.is_locked or not background:
            player.decoder.reset()
        onset = player.seconds
        selections = _look(player, run, int(index), look_seconds)
        if selections[:1] == [target]:
            latencies.append(times[-len(selections)] - onset)
        answered += bool(selections)
        unanswered = None if selections else target
    return Tally(
        trials=len(run.gazes),
        missed=len(run.gazes) - answered,
        right=len(latencies),
        wrong=len(times) - earlier - len(latencies),
        writing_seconds=player.seconds - began,
        latencies=tuple(latencies),
    )


def _look(player: Player, run: Trials, index: int, seconds: float) -> list[int]:
    """Play a trial of gaze, and then the next ones of its target until there is a selection."""
    (target, first), ends_at = run.gazes[index], player.seconds + seconds
    selections = player.play(first, look_away=True)
    # A join would break the phase that tells locked targets apart.
    others = () if run.is_locked else (*run.gazes[index + 1 :], *run.gazes[:index])
    for epoch in (epoch for other, epoch in others if other == target):
        left = ends_at - player.seconds
        if selections or left < _SHORTEST_EPOCH_SECONDS:
            break
        selections = player.play(epoch[:, : round(left * run.rate)], look_away=True)
    return selections
