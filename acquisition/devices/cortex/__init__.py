"""Emotiv headsets through Cortex, the service of EMOTIV Launcher."""

from acquisition.devices.cortex.source import CortexSource

__all__ = ["CortexSource"]
