"""Headsets and amplifiers."""

from pathlib import Path
from typing import Literal
from urllib.parse import urlsplit

from pydantic import ConfigDict, Field, field_validator

from configs.limits import MAX_RATE_HZ, MIN_RATE_HZ
from configs.settings.section import Section

# Stands in a list of electrodes for an input with no electrode.
UNUSED_INPUT = "-"


class EmotivSettings(Section):
    """`[emotiv]`: which USB dongle to use."""

    # The dongle's: it picks one of several, and decrypts a capture.
    serial: str | None = Field(default=None, pattern=r"^[0-9A-Za-z]{4,32}$")


class CortexSettings(Section):
    """`[cortex]`: where Cortex is, and which headset to take from it.

    The client id and secret are not settings, since settings are kept with each session.
    """

    url: str = "wss://localhost:6868"
    headset: str | None = None
    # Emotiv's rootCA.pem. A service on another machine is not trusted without it.
    certificate: Path | None = None
    # How many activations to draw from the licence when this machine has none left.
    debit: int = Field(default=1, ge=0, le=1000)

    @field_validator("url")
    @classmethod
    def _is_websocket(cls, url: str) -> str:
        parts = urlsplit(url)
        if parts.scheme not in ("ws", "wss") or not parts.hostname or parts.port == 0 or "@" in url:
            raise ValueError("it should look like wss://localhost:6868")
        return url


class BrainflowSettings(Section):
    """`[brainflow]`: the board, and how it is reached. Its electrodes are `source.channels`."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    # A name such as "cyton-daisy", or BrainFlow's number for it.
    board: str | None = None
    # BrainFlow's input parameters, under its own names.
    serial_port: str | None = None
    mac_address: str | None = None
    serial_number: str | None = None
    ip_address: str | None = None
    ip_port: int | None = Field(default=None, ge=1, le=65_535)
    other_info: str | None = None
    file: Path | None = None
    master_board: str | None = None
    # Sent to the board before it starts, in its maker's own syntax.
    commands: tuple[str, ...] = ()


class GusbampSettings(Section):
    """`[gusbamp]`: the amplifier's rate, wiring and filters."""

    serial: str | None = None
    rate: int = Field(default=256, ge=MIN_RATE_HZ, le=MAX_RATE_HZ)
    # The electrode on each input, from input 1.
    montage: tuple[str, ...] = Field(default=(), max_length=16)
    bandpass_hz: tuple[float, float] | None = None
    notch_hz: Literal[50, 60] | None = None
    common_ground: bool = True
    common_reference: bool = True
    # Reveals lost samples. It takes input 16, so it is used only while that has no electrode.
    counter: bool = True
    # Measure before the first sample. For passive electrodes only.
    impedances: bool = False

    @field_validator("montage")
    @classmethod
    def _names_each_once(cls, given: tuple[str, ...]) -> tuple[str, ...]:
        montage = tuple(name.strip() or UNUSED_INPUT for name in given)
        names = [name.casefold() for name in montage if name != UNUSED_INPUT]
        if len(set(names)) < len(names):
            raise ValueError(f"an electrode is named twice. Write '{UNUSED_INPUT}' for none")
        return montage
