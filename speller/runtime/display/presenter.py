"""Gets views onto the screen, and knows when each was really shown."""

from configs.errors import SpellerError
from configs.settings import Settings
from configs.targets import Target, Targets
from speller.activity import View
from speller.runtime.control.turns import Scene
from speller.runtime.display.painter import Notice, Painter, Picture
from speller.runtime.launch.children import Child
from speller.runtime.transport.messages import ScreenReady, ShowScene, ToScreen
from stimuli.flicker import Plan, plan_flicker, plan_warnings
from stimuli.layouts import layout_for, layout_warnings

_MOST_SCENES_UNDER_WAY = 2


class Presenter:
    """Sends views to one screen process, and keeps them until they are shown."""

    def __init__(
        self, screen: Child[ToScreen], ready: ScreenReady, settings: Settings, has_moved: bool
    ) -> None:
        self._screen, self._stimulus = screen, settings.stimulus_in_use
        self._refresh_hz = ready.refresh_hz
        layout = layout_for(ready.size, ready.monitor_pixels, settings, ready.is_pair)
        self._painter = Painter(layout, settings.screen.photodiode)
        # Why the boards cannot flicker on the monitor that the window has moved to.
        self.problem: str | None = None
        self._has_moved = has_moved
        self.warnings = plan_warnings(self._plan(())) + layout_warnings(layout)
        self._under_way: dict[int, Scene] = {}
        self._sent = 0
        self._last: tuple[Scene, Picture] | None = None

    def show(
        self, view: View, turn: int, confirmed: Target | None, notices: tuple[Notice, ...]
    ) -> None:
        """Send the view if it is new. While the screen lags, it waits for a later call."""
        picture = Picture(view.page, view.targets, view.dim, view.cue, confirmed, notices)
        last, last_picture = self._last or (None, None)
        if last and (last.view, last.turn, last_picture) == (view, turn, picture):
            return
        if len(self._under_way) >= _MOST_SCENES_UNDER_WAY:
            return
        scene = Scene.after(last, view, turn, self._plan(view.targets))
        patch = self._painter.patch_for(picture)
        self._sent += 1
        self._under_way[self._sent], self._last = scene, (scene, picture)
        box, pixels = (patch.box, patch.pixels) if patch else (None, b"")
        tiles = self._painter.tiles, patch.tiles if patch else ()
        self._screen.send(
            ShowScene(self._sent, scene.flickers, view.dim, scene.is_onset, box, pixels, *tiles)
        )

    def take_refresh(self, refresh_hz: float) -> None:
        """Take a newly measured refresh rate. The next scene starts the flicker anew."""
        self._refresh_hz, self._has_moved, self._last = refresh_hz, True, None
        self._plan(())  # for `problem`

    def _plan(self, targets: Targets) -> Plan:
        try:
            plan, self.problem = plan_flicker(self._stimulus, self._refresh_hz, targets), None
        except SpellerError as error:
            # A window that was dragged to a slow monitor can be dragged back.
            if not self._has_moved:
                raise
            plan, self.problem = (), str(error)
        return plan

    def was_shown(self, number: int) -> Scene:
        """The scene of this number, which is then no longer under way."""
        return self._under_way.pop(number)
