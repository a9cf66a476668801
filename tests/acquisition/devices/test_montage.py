import pytest

from acquisition.devices.montage import EPOC_CHANNELS, turned
from configs.errors import SpellerError


def test_the_frontal_sensors_end_up_at_the_back_and_on_the_other_side():
    places = dict(zip(EPOC_CHANNELS, turned(EPOC_CHANNELS), strict=True))
    at_the_back = {sensor for sensor, place in places.items() if place[0] in "OP"}
    assert at_the_back == {"AF3", "F7", "F3", "FC5", "FC6", "F4", "F8", "AF4"}
    assert len(set(places.values())) == 14
    assert all(int(sensor[-1]) % 2 != int(place[-1]) % 2 for sensor, place in places.items())


def test_another_cap_cannot_be_turned():
    with pytest.raises(SpellerError, match="no sensor 'Oz'"):
        turned(["O1", "Oz"])
