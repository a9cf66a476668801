"""The boards that BrainFlow drives: OpenBCI, Unicorn, Muse, Neurosity and more."""

from acquisition.devices.brainflow.source import BrainflowSource

DEVICE = BrainflowSource

__all__ = ["DEVICE", "BrainflowSource"]
