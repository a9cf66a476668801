"""How a response is expected to lie on the whitened channels, before anything is learned."""

from collections.abc import Sequence

import numpy as np

from acquisition.source import Samples
from decoding.channels import electrode

# A response peaks at Oz, while the noise is much the same all around. So after whitening it shows
# as the O electrodes less those to their sides, as in a Laplacian.
_CONTRAST = {"oz": 1.3, "o1": 1, "o2": 1, "po7": -0.6, "po8": -0.6, "p7": -0.4, "p8": -0.4}
# The share of the variance along that contrast. The rest is spread over the channels: so much on
# an O electrode, on any other, and on all references together.
_CONTRAST_SHARE = 0.6
_ON_O, _ELSEWHERE, _ON_REFERENCES = 1.0, 0.5, 0.25


def usual_response(picks: Sequence[str], references: int) -> Samples:
    """The covariance over the picks and then the references, with a trace of 1."""
    names = [electrode(name) for name in picks]
    spread = [_ON_O if name.startswith("o") else _ELSEWHERE for name in names]
    spread += [_ON_REFERENCES / max(references, 1)] * references
    contrast = np.array([_CONTRAST.get(name, 0.0) for name in names] + [0.0] * references)
    covariance = (1 - _CONTRAST_SHARE) * np.diag(spread) / sum(spread)
    if contrast.max() > 0:
        covariance += _CONTRAST_SHARE * np.outer(contrast, contrast) / (contrast @ contrast)
    scaled: Samples = covariance / covariance.trace()
    return scaled
