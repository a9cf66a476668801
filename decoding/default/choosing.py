"""Which of the default method's decoders serves a number of targets."""

from configs.limits import MANY_TARGETS
from decoding.decoder import Decoder, Setup
from decoding.default.decoder import DefaultDecoder, Scorer
from decoding.default.evidence_decoder import DefaultEvidenceDecoder
from decoding.default.many.decoder import ManyTargetDecoder
from decoding.default.many.evidence_decoder import ManyTargetEvidenceDecoder
from decoding.default.personal_model import PersonalModel
from decoding.evidence import EvidenceDecoder


def default_decoder(
    setup: Setup, scorer: Scorer | None = None, personal: PersonalModel | None = None
) -> Decoder:
    """`scorer` replaces the shipped network where one is used, and `personal` `setup.model`."""
    if len(setup.frequencies) >= MANY_TARGETS:
        return ManyTargetDecoder(setup, personal)
    return DefaultDecoder(setup, scorer, personal)


def default_evidence_decoder(setup: Setup) -> EvidenceDecoder:
    """The evidence decoder for this many targets."""
    if len(setup.frequencies) >= MANY_TARGETS:
        return ManyTargetEvidenceDecoder(setup)
    return DefaultEvidenceDecoder(setup)
