"""The analysis of Caicedo and Cardona 2016, for any visits."""

from collections import Counter
from collections.abc import Iterable, Sequence
from statistics import fmean

from configs.classes import CLASS_NAMES
from speller.maze.visit import Figures, Visit

UNFINISHED = "did not finish"
# Each holds its upper end, apart from the last but one.
BANDS = (UNFINISHED, "up to 40%", "40–60%", "60–80%", "80–99%", "100%")
_UPPER_ENDS = (0.4, 0.6, 0.8, 1 - 1e-9, 1)


def band_of(visit: Visit) -> str:
    if not visit.finished or not (figures := visit.figures):
        return UNFINISHED
    return BANDS[1 + sum(figures.accuracy > end for end in _UPPER_ENDS)]


def by_band(visits: Sequence[Visit]) -> dict[str, list[Visit]]:
    return {band: [visit for visit in visits if band_of(visit) == band] for band in BANDS}


def above_60_percent(visits: Iterable[Visit]) -> list[Visit]:
    """The group that the paper's headline figures describe."""
    return [visit for visit in visits if band_of(visit) in BANDS[3:]]


def spread(visits: Iterable[Visit]) -> tuple[Figures, Figures, Figures] | None:
    """The least, the mean and the most of each figure, over the visitors who have figures."""
    columns = list(zip(*(visit.figures for visit in visits if visit.figures), strict=True))
    if not columns:
        return None
    return Figures(*map(min, columns)), Figures(*map(fmean, columns)), Figures(*map(max, columns))


def confusion_counts(visits: Iterable[Visit]) -> list[list[int]]:
    """Expected commands in rows and detected ones in columns, both in the order of CLASS_NAMES."""
    pairs = Counter((each.expected, each.detected) for visit in visits for each in visit.commands)
    return [[pairs[expected, detected] for detected in CLASS_NAMES] for expected in CLASS_NAMES]
