"""Networks fitted as the shipped one is, each without one person of every data set."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

from decoding.default.network import Network, shipped_network

FOLDER = Path(__file__).with_name("networks")


def network_without(dataset: str, person: str) -> Network:
    """One that never saw `person`: the shipped one, if that was not fitted to them either."""
    for path in sorted(FOLDER.glob("*.json")):
        stored = json.loads(path.read_text(encoding="utf-8"))
        if [dataset, person] in stored["left_out"]:
            return Network.from_stored(stored)
    return shipped_network()


@contextmanager
def held_out_network(dataset: str, person: str) -> Iterator[None]:
    """Default decoders that this process builds meanwhile use `network_without`."""
    network = network_without(dataset, person)
    with patch("decoding.default.decoder.shipped_network", return_value=network):
        yield
