"""What a carer is told after a failure: advice in their language, above the cause in English."""

import html
from collections.abc import Mapping
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor

from acquisition.sessions.inventory import list_sessions
from acquisition.sessions.space import bytes_an_hour, free_bytes, space_warning
from acquisition.sessions.writing import sessions_folder
from configs.settings import Settings
from speller.console import theme
from speller.console.language import console_locale, tr, tr_or

_LONGEST_DETAILS = 400
# Other processes give their reasons in English. The first phrase whose words occur is shown.
HEADSET_CAUSES = {
    "cause_cabled": ("is on its USB cable",),
    "cause_no_dongle": ("No Emotiv dongle was found", "dongle was unplugged"),
    "cause_dongle_busy": ("is plugged in but cannot be opened",),
    "cause_headset_off": (
        "hears no headset",
        "Cortex finds no headset",
        "Cortex cannot reach the headset",
        "Switch it on, bring it closer",
        "Switch it on, charge it",
    ),
    "cause_garbled": ("have turned to noise", "No known key decrypts"),
    "cause_no_launcher": ("Cortex does not answer",),
    "cause_approval": ("Waiting for approval", "was rejected in EMOTIV Launcher"),
    "cause_licence": ("paid Emotiv licence", "licence has no activations"),
    "cause_port_busy": ("Plug the dongle in, and close",),
    "cause_no_port": ("needs brainflow.serial_port",),
    "cause_no_board": ("Which board?", "BrainFlow has no board"),
    "cause_no_montage": ("inputs have no names",),
    "cause_no_driver": ("comes with g.NEEDaccess", "Install g.NEEDaccess"),
    "cause_amplifier_busy": ("Close g.tec's other programs",),
    "cause_amplifier_off": ("Switch it on and check its USB cable", "Check its power and USB"),
    "cause_no_stream": ("No EEG stream",),
    "cause_several_streams": ("Several EEG streams",),
}
REFRESH_CAUSES = {
    "check_keep_mode": ("There is none",),
    "check_other_mode": ("'Fill the monitor'",),
    "failed_vsync": ("(no vsync)",),
    "failed_monitor": ("Use a faster monitor",),
}
_OTHER_CAUSES = {
    "failed_vsync": ("vsync",),
    "failed_monitor": ("monitor",),
    "failed_model": ("model",),
    "failed_disk": ("No space left",),
    "failed_phrases": ("phrases-",),
    "failed_settings": ("settings.toml",),
}


def advice_key(reason: str, causes: Mapping[str, tuple[str, ...]]) -> str | None:
    """The first of `causes` that has some of its words in `reason`."""
    return next((key for key, words in causes.items() if any(w in reason for w in words)), None)


def headset_advice(kind: str, reason: str = "") -> str:
    """What to do when no EEG comes from this kind of source, for this reason if it is known."""
    key = advice_key(reason, HEADSET_CAUSES)
    return tr(key) if key else tr_or(f"no_signal_{kind}", tr("no_signal"))


def failure_advice(reason: str) -> str | None:
    """What to do after a run has ended for this reason; None if it is no common one."""
    key = advice_key(reason, HEADSET_CAUSES | _OTHER_CAUSES)
    return tr(key) if key else None


def with_details(advice: str, details: object) -> str:
    """A carer's advice, above the cause as the program gave it."""
    cause = " ".join(str(details).split())
    cause = cause if len(cause) <= _LONGEST_DETAILS else f"{cause[:_LONGEST_DETAILS]}…"
    return f"{advice}\n{tr('details', details=cause)}" if cause else advice


def findings_in_words(result: Mapping[str, Any], source: str) -> list[str]:
    """The advice for each fault, and then each warning, in the JSON of `speller doctor`."""
    # The doctor's "lsl" is the library, and so it calls that source "stream".
    headset = "stream" if source == "lsl" else source
    details: dict[str, str] = {}
    for state in ("fault", "warning"):
        for check in (each for each in result["checks"] if each["state"] == state):
            reason = f"{check['found']} {check['fix']}"
            if check["name"] == headset:
                advice = headset_advice(source, reason)
            elif check["name"] == "refresh":
                advice = tr(advice_key(reason, REFRESH_CAUSES) or "check_refresh")
            else:
                advice = tr_or(f"check_{check['name']}", tr("check_other"))
            details[advice] = f"{details.get(advice, '')} {reason}"
    return [with_details(advice, reasons) for advice, reasons in details.items()]


def disk_state(settings: Settings) -> tuple[str, QColor]:
    """What the sessions take and the room that is left, in amber if that is little."""
    folder, locale = sessions_folder(settings), console_locale()

    def size(count: int) -> str:
        return locale.formattedDataSize(count, 1, locale.DataSizeFormat.DataSizeSIFormat)

    taken = sum(each.size_bytes for each in list_sessions(folder))
    lines = [tr("disk_taken", size=size(taken), path=folder) if taken else tr("disk_no_sessions")]
    if (free := free_bytes(folder)) is not None:
        hours = locale.toString(round(free / bytes_an_hour(folder)))
        lines.append(tr("disk_free", size=size(free), hours=hours))
    if space_warning(settings):
        return " ".join([tr("disk_full"), *lines]), theme.POOR
    return " ".join(lines), theme.FAINT


class AdviceLabel(theme.PlainLabel):
    """Shows the lines of details that `with_details` adds in small grey letters."""

    def show_text(self, text: str, colour: QColor = theme.TEXT) -> None:
        """Set the text, and the colour of all but its details."""
        self._plain, opening = text, tr("details", details="")
        has_details = f"\n{opening}" in text
        self.setTextFormat(Qt.TextFormat.RichText if has_details else Qt.TextFormat.PlainText)
        if has_details:
            faint = f'<small style="color: {theme.FAINT.name()}">{{}}</small>'
            text = "<br>".join(
                (faint if line.startswith(opening) else "{}").format(html.escape(line))
                for line in text.split("\n")
            )
        super().show_text(text, colour)

    def text(self) -> str:
        """The text as it was given."""
        return self._plain
