"""From raw samples to each target's features: what the default decoders share."""

from collections.abc import Iterator

from numpy.typing import ArrayLike

from acquisition.source import Samples
from decoding.arguments import checked_samples
from decoding.channels import electrode
from decoding.decoder import Setup
from decoding.default.blocks import Block, BlockCutter
from decoding.default.harmonics import Harmonics
from decoding.default.montage import Montage
from decoding.default.observer import Observer
from decoding.default.personal_model import PersonalModel


class Intake:
    """Picks the channels and cuts blocks. `personal` replaces `setup.model`."""

    def __init__(self, setup: Setup, personal: PersonalModel | None = None) -> None:
        if personal is None and setup.model is not None:
            personal = PersonalModel.load(setup.model)
        self.montage = montage = Montage.of(setup, personal)
        self.picks = tuple(setup.channels[row] for row in montage.picks)
        if personal and [*map(electrode, self.picks)] != [*map(electrode, personal.channels)]:
            personal = None  # the user has chosen other channels since
        self.personal = personal
        self._rows, self._channel_count = montage.picks + montage.references, len(setup.channels)
        self._cutter = cutter = BlockCutter(setup.rate, len(self._rows), max(setup.frequencies))
        self.harmonics = Harmonics(setup.frequencies, cutter.rate, cutter.size)
        # How many samples the blocks so far hold.
        self.samples = 0

    @property
    def is_within_block(self) -> bool:
        """Whether the next block holds samples that were pushed already."""
        return bool(self._cutter.pending)

    def blocks(self, samples: ArrayLike) -> Iterator[Block]:
        """The blocks that these samples, (channels, n) in µV, complete."""
        for block in self._cutter.cut(checked_samples(samples, self._channel_count)[self._rows]):
            self.samples += self._cutter.raw_size
            yield block


class FrontEnd(Intake):
    """An intake whose blocks are observed, for the networks."""

    def __init__(self, setup: Setup, personal: PersonalModel | None = None) -> None:
        super().__init__(setup, personal)
        trained = self.personal.memory_for(setup.frequencies) if self.personal else None
        picks, references = len(self.picks), len(self.montage.references)
        self.observer = Observer(self.harmonics, picks, references, trained)

    def restart(self) -> None:
        """Let no sample pushed so far count as evidence."""
        self.observer.restart(skipped_blocks=int(self.is_within_block))

    def push(self, samples: ArrayLike) -> Iterator[Samples | None]:
        """For each block, (targets, features), or None while there is nothing to judge by."""
        return map(self.observer.observe, self.blocks(samples))
