"""What to change next time, from what was measured. Each remark gives its evidence."""

import numpy as np

from acquisition.files.contents import listed
from acquisition.quality import ADVICE
from decoding.evaluation.results import IDLE, DatasetResults, Result
from speller.reports.conditions import DECODED_APART, Conditions

_FAULTY_SHARE = 0.1
_LOST_SHARE = 0.01
_LATE_SHARE = 0.01
_USABLE_ACCURACY = 0.8
# Net selections; what a calibration's verdict calls usable.
_USABLE_PER_MINUTE = 3
_FALSE_PER_MINUTE = 0.5
_FEW_TRIALS = 20
_FEW_WINDOWS = 8
_SWEEP = "'speller calibrate --preset sweep' finds the frequencies that suit this person"


def on_conditions(conditions: Conditions) -> list[str]:
    """Remarks on faulty channels, lost samples and the screen."""
    remarks = []
    if conditions.is_decoded_apart:
        remarks.append(DECODED_APART)
    elif not conditions.recorded_seconds:
        remarks.append("No EEG was recorded. Run 'speller doctor' with the headset switched on.")
    faulty = [c for c in conditions.channels if c.is_needed and c.good < 1 - _FAULTY_SHARE]
    for fault, advice in ADVICE.items():
        names = [
            f"{c.name} ({1 - c.good:.0%} of the time)" for c in faulty if c.main_fault == fault
        ]
        if names:
            remarks.append(f"{listed(names)}: {advice}")
    if (lost := conditions.lost_share or 0) > _LOST_SHARE:
        remarks.append(
            f"{lost:.1%} of the EEG was lost. Charge the headset, and bring its receiver closer, "
            "away from other USB devices."
        )
    frames = conditions.frames
    if not frames.has_vsync:
        remarks.append(
            "The screen had no vsync, so the flicker was paced by the clock. That will do for a "
            "demonstration; for a person, 'speller doctor' says how to switch it on."
        )
    elif (late := frames.late_share or 0) > _LATE_SHARE:
        remarks.append(
            f"{late:.1%} of the frames were late, which weakens the response. Close other "
            "programs, plug in the charger, and give --fullscreen."
        )
    remarks += [
        f"The {process} process was restarted {count} time(s). Run 'speller doctor'."
        for process, count in conditions.restarts.items()
    ]
    return remarks


def on_results(dataset: DatasetResults, *, has_verdict: bool = False) -> list[str]:
    """Remarks on the best result. Whether writing will work is left to a verdict, if one exists."""
    best = max(dataset.results, key=lambda r: (r.overall.accuracy, -r.window_seconds))
    found, fastest = best.overall, _fastest_live(dataset)
    if found.accuracy <= found.chance_limit:
        if has_verdict:
            return []
        return [
            f"No method beat guessing: the best scored {found.accuracy:.0%}, and guessing reaches "
            f"{found.chance_limit:.0%} on so many trials. Check the electrodes at the back of the "
            f"head and the labels; {_SWEEP}."
        ]
    remarks = [] if has_verdict else [_on_live(fastest) if fastest else _on_choice(dataset, best)]
    remarks += _on_classes(best)
    weak = [name for name, own in best.people.items() if own.accuracy <= own.chance_limit]
    if weak and len(best.people) > 1:
        remarks.append(
            f"{listed(weak)} did no better than guessing. Refit the electrodes; {_SWEEP}."
        )
    advised = fastest or best
    if (false_rate := advised.overall.false_per_minute or 0) > _FALSE_PER_MINUTE:
        remarks.append(
            f"'{advised.method}' selected {false_rate:.1f} times a minute while nobody "
            "looked. Give --pace careful, or train a profile with 'speller calibrate'."
        )
    if found.trials < _FEW_TRIALS:
        low, high = found.interval
        remarks.append(
            f"With {found.trials} trials the accuracy could be anywhere from {low:.0%} to "
            f"{high:.0%}. Record more before comparing methods."
        )
    return remarks


def _fastest_live(dataset: DatasetResults) -> Result | None:
    """The fastest result in closed loop, of those that select rightly enough to write with."""
    usable = [
        result
        for result in dataset.results
        if (result.overall.net_per_minute or 0) >= _USABLE_PER_MINUTE
        and (result.overall.selected_right or 0) >= _USABLE_ACCURACY
    ]
    return max(usable, key=lambda result: result.overall.net_per_minute or 0, default=None)


def _on_live(fastest: Result) -> str:
    found = fastest.overall
    # In live use the default decoder has no window.
    window = "" if fastest.method == "default" else f" at {fastest.window_seconds:g} s"
    return (
        f"Played as in live use, '{fastest.method}'{window} did best: {found.net_per_minute:.1f} "
        f"net selections a minute, and {found.selected_right:.0%} of its selections were right. "
        "Choose a method by this, and not by its accuracy on fixed windows."
    )


def _on_choice(dataset: DatasetResults, best: Result) -> str:
    accuracy = best.overall.accuracy
    text = f"'{best.method}' at {best.window_seconds:g} s was the most accurate: {accuracy:.0%}."
    rivals = [r for r in dataset.results if r.overall.accuracy >= best.overall.interval[0]]
    quickest = min(rivals, key=lambda r: (r.window_seconds, -r.overall.accuracy), default=best)
    if accuracy < _USABLE_ACCURACY:
        return (
            f"{text} Writing needs about {_USABLE_ACCURACY:.0%}: try longer windows, or training."
        )
    if quickest.window_seconds < best.window_seconds and best.overall.trials >= _FEW_TRIALS:
        return (
            f"{text} '{quickest.method}' at {quickest.window_seconds:g} s is quicker, and its "
            f"{quickest.overall.accuracy:.0%} lies within the best one's interval."
        )
    return text


def _on_classes(best: Result) -> list[str]:
    """The target that is missed far more often than the others, if there is one."""
    table = best.confusion
    recall: dict[str, float] = {
        name: row[table.columns.index(name)] / sum(row)
        for name, row in zip(table.rows, table.counts, strict=True)
        if name != IDLE and name in table.columns and sum(row) >= _FEW_WINDOWS
    }
    if len(recall) < 2:
        return []
    worst = min(recall, key=recall.__getitem__)
    others = float(np.mean([share for name, share in recall.items() if name != worst]))
    if recall[worst] > others - 0.2:
        return []
    return [
        f"'{worst}' was recognised {recall[worst]:.0%} of the time, and the others {others:.0%}. "
        f"Give it another frequency: {_SWEEP}."
    ]
