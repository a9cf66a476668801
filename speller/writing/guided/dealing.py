"""Dealing keys to targets, so that a look tells much and a likely key soon stands alone."""

from collections.abc import Sequence
from math import gcd
from random import Random

import numpy as np
from numpy.typing import NDArray

from acquisition.source import Samples

Indices = NDArray[np.intp]

# A key has a target to itself if it holds this much of an even share. Huffman's grouping, and
# shares of 0.35 and 0.5, wrote more slowly on replayed EEG.
_ALONE = 0.7
# A target's share of the probability grows as this power of its SNR.
_SHARE_POWER = 0.25
# So many targets are left for the keys that share, so that those which touch can differ.
_FOR_NEIGHBOURS, _PARTING_ATTEMPTS = 6, 100


def deal_keys(
    probabilities: Samples,
    snr: Samples,
    last_target: int | None,
    neighbours: Sequence[Sequence[int]] = (),
) -> Indices:
    """Each key's target, from (keys,) `probabilities` and the (targets,) `snr` of a look.

    The likeliest keys get the targets that this person hits best, but not the one that they have
    just looked at: a gaze that follows its key is what tells writing from a stare. Where there
    are targets enough, no key shares one with its `neighbours`.
    """
    count = len(snr)
    # Among equals, the order goes round from deal to deal.
    targets = (np.arange(count) + (0 if last_target is None else last_target + 1)) % count
    worth = np.where(targets == last_target, -np.inf, snr[targets])
    targets = targets[np.argsort(-worth, kind="stable")]

    keys = np.argsort(-probabilities, kind="stable")
    dealt, alone, left = np.full(len(keys), -1, dtype=np.intp), 0, float(probabilities.sum())
    least_shared = min(_FOR_NEIGHBOURS, count // 2) if neighbours and len(keys) > count else 1
    while alone < min(count - least_shared, len(keys)) and (
        probabilities[keys[alone]] > _ALONE * left / (count - alone)
    ):
        dealt[keys[alone]], left = targets[alone], left - probabilities[keys[alone]]
        alone += 1
    shared = targets[alone:]
    held, room = np.zeros(len(shared)), snr[shared] ** _SHARE_POWER
    for key in keys[alone:]:
        load = held / room
        if neighbours:
            load += np.isin(shared, dealt[[*neighbours[key]]]) * (1 + load.max())
        lightest = int(load.argmin())
        dealt[key] = shared[lightest]
        held[lightest] += probabilities[key]
    if neighbours and len(shared) >= _FOR_NEIGHBOURS:
        _part_neighbours(dealt, keys[alone:], shared, neighbours)
    return dealt


def _part_neighbours(
    dealt: Indices, keys: Indices, targets: Indices, neighbours: Sequence[Sequence[int]]
) -> None:
    """Move each of `keys` that shares with a neighbour to the target that fewest of them have."""
    # Ties are broken at random, or two keys could chase each other; but the same way every time.
    random = Random(0)
    for _ in range(_PARTING_ATTEMPTS):
        clashing = [key for key in keys if dealt[key] in dealt[[*neighbours[key]]]]
        if not clashing:
            return
        key = random.choice(clashing)
        taken = dealt[[*neighbours[key]]].tolist()
        dealt[key] = min(targets, key=lambda each: taken.count(each) + random.random())


def fixed_deal(key_count: int, target_count: int) -> Indices:
    """A target of its own for each key. Keys that follow each other lie far apart in frequency.

    It counts from the last key, as the words on offer come first and their number varies.
    """
    stride = next(
        n for n in range(round(0.38 * target_count), 2 * target_count) if gcd(n, target_count) == 1
    )
    return np.arange(key_count, dtype=np.intp)[::-1] * stride % target_count


def swapped(dealt: Indices, probabilities: Samples) -> Indices:
    """`dealt`, with the likeliest key and the least likely changing targets."""
    ends = np.argsort(probabilities, kind="stable")[[0, -1]]
    changed = dealt.copy()
    changed[ends] = dealt[ends[::-1]]
    return changed


def moved(dealt: Indices, before: Indices, probabilities: Samples, target_count: int) -> Indices:
    """`dealt`, turned round the targets so that the least probability stays where it was."""
    turned = (dealt + np.arange(target_count)[:, None]) % target_count
    best: Indices = turned[((turned == before) @ probabilities).argmin()]
    return best
