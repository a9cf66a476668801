"""The default decoder: no calibration, and silent when nobody looks. See docs/decoder.md."""

from decoding.default.decoder import DefaultDecoder

__all__ = ["DefaultDecoder"]
