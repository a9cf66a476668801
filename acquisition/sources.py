"""Builds the source that the settings name. Each is imported only when it is used."""

from importlib import import_module

from acquisition.source import Source
from configs.settings import Settings


def create_source(settings: Settings) -> Source:
    """The source of kind `source.kind`, not yet opened."""
    if settings.source.is_virtual:
        from acquisition.virtual_user.source import VirtualUserSource

        return VirtualUserSource(settings)
    if settings.source.kind == "lsl":
        from acquisition.amplifier_stream import AmplifierStream

        return AmplifierStream(settings.source)
    if settings.source.kind == "file":
        from acquisition.files.playback import FileSource

        return FileSource(settings)
    device: Source = import_module(f"acquisition.devices.{settings.source.kind}").DEVICE(settings)
    return device
