"""Limits on what the product accepts, set well above real use."""

MAX_CHANNELS = 512
MIN_RATE_HZ = 100
MAX_RATE_HZ = 38_400
MIN_TARGETS = 2
MAX_TARGETS = 40
# From here on, the default decoder learns one response for all targets.
MANY_TARGETS = 8
# It then uses this many harmonics, but none above this frequency, where an Emotiv's own filter
# leaves bursts that pass for one.
SHARED_HARMONICS, HIGHEST_SHARED_HARMONIC_HZ = 4, 44
MAX_RECORDING_BYTES = 4 * 2**30
MAX_SETTINGS_BYTES = 2**20
MAX_IMPORTED_TEXT_BYTES = 20 * 2**20
MAX_MESSAGE_CHARACTERS = 10_000
