"""The decoder process."""

from typing_extensions import assert_never

from acquisition.lsl_source import LslSource
from configs.settings.source import SourceSettings
from decoding.commands import DecoderCommand
from speller.runtime.processes.decoder_feed import DecoderFeed
from speller.runtime.processes.parent import Parent
from speller.runtime.transport.messages import Forget, FromDecoder, Learn, Ready, ToDecoder


def serve(parent: Parent[ToDecoder, FromDecoder]) -> None:
    """Decode the run's EEG stream until the launcher hangs up."""
    briefing, settings = parent.briefing, parent.briefing.settings
    source = LslSource(SourceSettings(stream=briefing.stream), fill_losses=False)
    feed = DecoderFeed(source, settings.decoder, parent.send, briefing.has_worked)
    # The screen will ask for much the same, and the method is then loaded already.
    feed.apply(DecoderCommand(settings.targets, turn=-1))
    parent.send(Ready())
    while parent.is_there:
        for message in parent.messages():
            match message:
                case DecoderCommand():
                    feed.apply(message)
                case Learn(labels):
                    feed.learn(labels)
                case Forget(since):
                    feed.forget(since)
                case _:
                    assert_never(message)
        feed.step()
