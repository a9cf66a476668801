"""The Analyse tab: one window of a file, its spectrum and its class (Corral et al. 2019)."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from threading import Thread
from typing import Any

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QVBoxLayout,
    QWidget,
)

from acquisition.files import read_recording
from acquisition.recording import Recording
from configs.errors import SpellerError
from configs.folders import data_folder
from configs.limits import MAX_RATE_HZ
from configs.settings.display import StimulusSettings
from decoding.analysis import Analysis, analyse_window
from decoding.methods import METHODS
from speller.console import theme
from speller.console.theme import Words, button, panel
from speller.console.views.plots import Spectrum

_AS_IN_FILE = "as in the file"
# The reader's messages name the command line's flags.
_FIELDS = {"--rate": "the Rate", "--unit": "the Unit"}


def _number(value: float, low: float, high: float, unit: str, at_low: str = "") -> QDoubleSpinBox:
    box = QDoubleSpinBox()
    box.setRange(low, high)
    box.setValue(value)
    box.setSuffix(f" {unit}")
    box.setSpecialValueText(at_low)
    box.setKeyboardTracking(False)
    return box


class AnalyseTab(QWidget):
    _worked = pyqtSignal(int, object, object, arguments=["job", "then", "result"])

    def __init__(self) -> None:
        super().__init__()
        self._path: Path | None = None
        self._model: Path | None = None
        self._recording: Recording | None = None
        self._job = 0
        self.method, self.sensor, self.unit = QComboBox(), QComboBox(), QComboBox()
        self.method.addItems(sorted(METHODS, key=lambda name: METHODS[name].needs_training))
        self.method.setCurrentText("fft-tree")
        self.sensor.addItem("the method's choice")
        self.unit.addItems([_AS_IN_FILE, "uV", "mV", "V", "nV"])
        self.seconds, self.start = _number(10, 0.25, 60, "s"), _number(0, 0, 1e6, "s")
        self.rate = _number(0, 0, MAX_RATE_HZ, "Hz", _AS_IN_FILE)
        self.boards: dict[str, QDoubleSpinBox] = {
            name: _number(hertz, 0, 60, "Hz", "off")
            for name, hertz in StimulusSettings().frequencies.items()
        }
        self.model_button = button("Choose a trained model…", self._browse_for_model)
        self.summary, self.about = Words(), Words("No file is open.", theme.FAINT)
        self.verdict, self.detail = Words(scale=2.2), Words()
        self.spectrum = Spectrum()
        self._lay_out()

        self._worked.connect(self._on_result)
        for box in (self.method, self.sensor):
            box.currentIndexChanged.connect(self._analyse)
        for number in (self.seconds, self.start, *self.boards.values()):
            number.valueChanged.connect(self._analyse)
        self.rate.valueChanged.connect(self._read)
        self.unit.currentIndexChanged.connect(self._read)
        self._analyse()

    def open_file(self, path: Path) -> None:
        # What was typed for the last file would override what this one says.
        self._path = self._recording = None
        self.rate.setValue(0)
        self.unit.setCurrentIndex(0)
        self.start.setValue(0)
        self._path = path
        self._read()

    def _browse(self) -> None:
        folder = self._path.parent if self._path else data_folder() / "sessions"
        if name := QFileDialog.getOpenFileName(self, "Open an EEG file", str(folder))[0]:
            self.open_file(Path(name))

    def _browse_for_model(self) -> None:
        folder = str(data_folder() / "profiles")
        if name := QFileDialog.getOpenFileName(self, "Open a model", folder, "Models (*.npz)")[0]:
            self._model = Path(name)
            self._analyse()

    def _read(self) -> None:
        if self._path is None:
            return
        self._recording = None
        self.about.say(self._path.name, theme.FAINT)
        self._withdraw("Reading…")
        unit = self.unit.currentText() if self.unit.currentIndex() else None
        work = partial(read_recording, self._path, rate=self.rate.value() or None, unit=unit)
        self._in_background(work, self._on_read)

    def _on_read(self, recording: Recording) -> None:
        assert self._path
        seconds = recording.samples.shape[1] / recording.rate
        facts = f"{len(recording.channels)} channels, {recording.rate:g} Hz, {seconds:.1f} s"
        self.about.say(
            "\n".join([f"{self._path.name}: {facts}", *recording.warnings[:3]]), theme.FAINT
        )
        sensor, own_choice = self.sensor.currentText(), self.sensor.itemText(0)
        self.sensor.clear()
        self.sensor.addItems([own_choice, *recording.channels])
        self.sensor.setCurrentText(sensor)
        self._recording = recording
        self._analyse()

    def _analyse(self) -> None:
        method = METHODS[self.method.currentText()]
        self.summary.say(method.summary, theme.FAINT)
        self.model_button.setVisible(method.needs_training)
        for box in (self.seconds, self.sensor):  # a trained method keeps its own
            box.setEnabled(not method.needs_training)
        targets = {name: box.value() for name, box in self.boards.items() if box.value()}
        self.spectrum.mark(targets)
        if self._recording is None:
            return
        if method.needs_training and self._model is None:
            self._withdraw("This method must be trained first. Choose its model.")
            return
        own: dict[str, Any] = {"model": self._model}
        if not method.needs_training:
            sensors = [self.sensor.currentText()] if self.sensor.currentIndex() > 0 else None
            own = {"window_seconds": self.seconds.value(), "use_channels": sensors}
        what = (self._recording, method.name, list(targets.values()))
        work = partial(analyse_window, *what, start_seconds=self.start.value(), **own)
        self._in_background(work, partial(self._on_analysis, targets))

    def _on_analysis(self, targets: dict[str, float], analysis: Analysis) -> None:
        self.spectrum.draw(analysis.hertz, analysis.amplitudes)
        basis = f"From {analysis.seconds:g} s of {', '.join(analysis.channels[:12])}."
        if analysis.target is None:
            self.verdict.say("No board", theme.FAINT)
            self.detail.say(basis)
            return
        name, hertz = list(targets.items())[analysis.target]
        self.verdict.say(f"{theme.ARROWS[name]} {name}, {hertz:g} Hz", theme.BOARD_COLOURS[name])
        if analysis.clear:
            self.detail.say(f"{basis} It stands out of the noise.")
        else:
            self.detail.say(
                f"{basis} This is only the best guess: it would select nothing.", theme.POOR
            )

    def _withdraw(self, reason: str, is_fault: bool = False) -> None:
        self._job += 1
        self.spectrum.clear()
        self.verdict.say("")
        for flag, field in _FIELDS.items():
            reason = reason.replace(flag, field)
        self.detail.say(reason, theme.BAD if is_fault else theme.TEXT)

    def _in_background(self, work: Callable[[], Any], then: Callable[[Any], None]) -> None:
        """Stop must answer while a long file is read. Only the newest job's result is shown."""
        self._job += 1

        def run(job: int) -> None:
            try:
                result = work()
            except Exception as error:  # raised again on the window's thread
                result = error
            self._worked.emit(job, then, result)

        Thread(target=run, args=(self._job,), daemon=True).start()

    def _on_result(self, job: int, then: Callable[[Any], None], result: Any) -> None:
        if job != self._job:
            return
        if isinstance(result, Exception):
            self._withdraw(str(result), is_fault=True)
            if not isinstance(result, SpellerError):
                raise result
        else:
            then(result)

    def _lay_out(self) -> None:
        form = QWidget()
        rows = QFormLayout(form)
        rows.addRow("Method", self.method)
        rows.addRow(self.summary)
        rows.addRow(self.model_button)
        fields = {"Window": self.seconds, "From": self.start, "Sensor": self.sensor}
        fields |= {f"{theme.ARROWS[name]} {name}": box for name, box in self.boards.items()}
        for title, field in {**fields, "Rate": self.rate, "Unit": self.unit}.items():
            rows.addRow(title, field)
        browse = button("Open a file…", self._browse)
        browse.setObjectName("main")
        right = QVBoxLayout()
        right.addWidget(panel("Spectrum", self.about, self.spectrum), 1)
        right.addWidget(panel("Class", self.verdict, self.detail))
        columns = QHBoxLayout(self)
        columns.addWidget(panel("Choose", browse, form), 1)
        columns.addLayout(right, 3)
