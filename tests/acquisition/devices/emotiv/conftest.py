import struct
from types import SimpleNamespace

import pytest
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

# For the serial UD20160000001234.
SECRETS = {
    "K1": "34003354321031423400334832003150",
    "K2": "34003348340033543210314232003150",
    "K3": "34003348320031543410334232003150",
    "K4": "340033153200310c3200334434003358",
    "K5": "34333332323233313431333331313334",
    "K6": "33343334323132313132313234333433",
    "K7": "34333131333433313431323334333332",
}


def made_up_reports(key, indices, cycle=None):
    """Encrypted EEG reports whose every sensor holds the sample's index, in counts."""
    cipher = Cipher(algorithms.AES(bytes.fromhex(SECRETS[key])), modes.ECB()).encryptor()
    reports = []
    for index in indices:
        if key <= "K4":
            fields = "".join(f"{value:014b}" for value in [index] * 7 + [270, 0] + [index] * 7)
            first = 240 if index % 129 == 128 else index % 129
            plain = bytes([first]) + int(fields, 2).to_bytes(28, "big") + bytes(3)
        else:
            plain = struct.pack("<BB15H", index % cycle, 0x10, *[index] * 7, 62, *[index] * 7)
        reports.append(bytes(byte ^ (0x55 * (key == "K7")) for byte in cipher.update(plain)))
    return reports


@pytest.fixture(scope="session")
def made_up():
    return SimpleNamespace(serial="UD20160000001234", reports=made_up_reports)


@pytest.fixture(scope="session")
def epoc_plus(data):
    path = next((data / "emotiv-hid/emokit").glob("*17-21-32*"))
    rows = (line.split(",")[1:] for line in path.read_text().splitlines())
    reports = [bytes(int(cell, 2) for cell in row) for row in rows]
    return SimpleNamespace(path=path, serial="UD20160103001874", reports=reports)


@pytest.fixture(scope="session")
def epoc(data):
    path = data / "emotiv-hid/hemokit/recording-1-truncated.dump"
    content = path.read_bytes()
    reports = [content[start : start + 32] for start in range(0, len(content), 32)]
    return SimpleNamespace(path=path, serial="SN201211154288GM", reports=reports)
