"""Gets views onto the screen, and knows when each was really shown."""

from dataclasses import asdict

from configs.classes import ClassName
from configs.settings import Settings
from speller.activity import View
from speller.runtime.children import Child
from speller.runtime.painter import Notice, Painter, Picture
from speller.runtime.pipes import Message
from speller.runtime.turns import Scene
from stimuli.flicker import plan_flicker, plan_warnings
from stimuli.layout import plan_layout

_MOST_SCENES_UNDER_WAY = 2


class Presenter:
    """One for each screen process, made from its "ready" message."""

    def __init__(self, screen: Child, ready: Message, settings: Settings) -> None:
        self._screen, self._stimulus = screen, settings.stimulus
        self._refresh_hz = ready["refresh_hz"]
        layout = plan_layout(
            tuple(ready["size"]), ready["monitor_pixels"], settings.screen, settings.stimulus
        )
        self._painter = Painter(layout)
        self._usual_plan = plan_flicker(settings.stimulus, self._refresh_hz)
        self.warnings = plan_warnings(self._usual_plan)
        if layout.shrunk:
            self.warnings.append(
                "The boards are smaller than the settings ask, to leave room for the text. Check "
                "screen.width_cm and screen.distance_cm, or try --fullscreen."
            )
        self._under_way: dict[int, Scene] = {}
        self._sent = 0
        self._last: tuple[Scene, Picture] | None = None

    def show(
        self, view: View, turn: int, confirmed: ClassName | None, notices: tuple[Notice, ...]
    ) -> None:
        """Send the view if it is new. While the screen lags, it waits for a later call."""
        picture = Picture(view.page, view.boards, view.dim, view.cue, confirmed, notices)
        last, last_picture = self._last or (None, None)
        if last and (last.view, last.turn, last_picture) == (view, turn, picture):
            return
        if len(self._under_way) >= _MOST_SCENES_UNDER_WAY:
            return
        plan = self._usual_plan
        if view.frequencies:
            plan = plan_flicker(self._stimulus, self._refresh_hz, view.frequencies)
        scene = Scene.after(last, view, turn, plan)
        patch = self._painter.patch_for(picture)
        self._sent += 1
        self._under_way[self._sent], self._last = scene, (scene, picture)
        self._screen.send(
            "scene",
            number=self._sent,
            flickers={name: asdict(flicker) for name, flicker in scene.flickers.items()},
            dim=view.dim,
            is_onset=scene.is_onset,
            box=patch and patch.box,
            payload=patch.pixels if patch else b"",
        )

    def was_shown(self, number: int) -> Scene:
        return self._under_way.pop(number)
