"""Stand-in people. They are told where to look, and answer with EEG alone."""

from acquisition.people.body import Body
from configs.settings import Settings


def create_person(settings: Settings) -> Body:
    if settings.source.kind == "replayed":
        from acquisition.people.replayed import ReplayedBrain

        return Body(ReplayedBrain(settings.replayed), settings.replayed.seed)
    from acquisition.people.simulated import SimulatedBrain

    return Body(SimulatedBrain(settings.simulated), settings.simulated.seed)
