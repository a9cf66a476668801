"""The Analyse tab: one window of a file, its spectrum and its class (Corral et al. 2019)."""

from functools import partial
from pathlib import Path
from typing import Any

from PyQt6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QVBoxLayout,
    QWidget,
)

from acquisition.files import read_recording
from acquisition.recording import Recording
from configs.folders import data_folder
from configs.limits import MAX_RATE_HZ
from configs.settings.display import StimulusSettings
from decoding.analysis import Analysis, analyse_window
from decoding.methods import METHODS
from speller.console import theme
from speller.console.background import BackgroundJobs
from speller.console.language import follow_language, tr
from speller.console.send_panel import SendPanel
from speller.console.theme import PlainLabel
from speller.console.translated import translated_button, translated_panel
from speller.console.views.plots import Spectrum

# The reader's messages name the command line's flags.
_FIELDS = {"--rate": "the Rate", "--unit": "the Unit"}


def _number(value: float, low: float, high: float, unit: str) -> QDoubleSpinBox:
    box = QDoubleSpinBox()
    box.setRange(low, high)
    box.setValue(value)
    box.setSuffix(f" {unit}")
    box.setKeyboardTracking(False)
    return box


class AnalyseTab(QWidget):
    """The tab that decodes one window of a file with a chosen method, off the GUI thread."""

    def __init__(self) -> None:
        super().__init__()
        self._path: Path | None = None
        self._model: Path | None = None
        self._recording: Recording | None = None
        self._jobs = BackgroundJobs(self, self._on_failure)
        self.method, self.sensor, self.unit = QComboBox(), QComboBox(), QComboBox()
        self.method.addItems(sorted(METHODS, key=lambda name: METHODS[name].needs_training))
        self.method.setCurrentText("fft-tree")
        self.sensor.addItem("")
        self.unit.addItems(["", "uV", "mV", "V", "nV"])
        self.seconds, self.start = _number(10, 0.25, 60, "s"), _number(0, 0, 1e6, "s")
        self.rate = _number(0, 0, MAX_RATE_HZ, "Hz")
        self.frequencies: dict[str, QDoubleSpinBox] = {
            name: _number(hertz, 0, 60, "Hz")
            for name, hertz in StimulusSettings().frequencies.items()
        }
        self.model_button = translated_button("choose_model", self._browse_for_model)
        self.summary, self.file_info = PlainLabel(), PlainLabel()
        self.verdict, self.detail = PlainLabel(scale=2.2), PlainLabel()
        self.spectrum, self.sending = Spectrum(), SendPanel()
        self._lay_out()

        for box in (self.method, self.sensor):
            box.currentIndexChanged.connect(self._analyse)
        for number in (self.seconds, self.start, *self.frequencies.values()):
            number.valueChanged.connect(self._analyse)
        self.rate.valueChanged.connect(self._read)
        self.unit.currentIndexChanged.connect(self._read)
        follow_language(self, self._retranslate)

    def open_file(self, path: Path) -> None:
        """Read a file in the background, and analyse its first window."""
        # What was typed for the last file would override what this one says.
        self._path = self._recording = None
        self.rate.setValue(0)
        self.unit.setCurrentIndex(0)
        self.start.setValue(0)
        self._path = path
        self._read()

    def _retranslate(self) -> None:
        for key, label in self._titles.items():
            arrow = theme.ARROWS.get(key)
            label.setText(f"{arrow} {key}" if arrow else tr(f"analyse_{key}"))
        self.sensor.setItemText(0, tr("methods_choice"))
        self.unit.setItemText(0, tr("as_in_file"))
        self.rate.setSpecialValueText(tr("as_in_file"))
        for box in self.frequencies.values():
            box.setSpecialValueText(tr("off"))
        if self._path is None:
            self.file_info.show_text(tr("no_file"), theme.FAINT)
        self._analyse()

    def _browse(self) -> None:
        folder = self._path.parent if self._path else data_folder() / "sessions"
        if name := QFileDialog.getOpenFileName(self, tr("open_file"), str(folder))[0]:
            self.open_file(Path(name))

    def _browse_for_model(self) -> None:
        folder = str(data_folder() / "profiles")
        if name := QFileDialog.getOpenFileName(self, tr("choose_model"), folder, "*.npz")[0]:
            self._model = Path(name)
            self._analyse()

    def _read(self) -> None:
        if self._path is None:
            return
        self._recording = None
        self.file_info.show_text(self._path.name, theme.FAINT)
        self._clear_result(tr("reading"))
        unit = self.unit.currentText() if self.unit.currentIndex() else None
        work = partial(read_recording, self._path, rate=self.rate.value() or None, unit=unit)
        self._jobs.start(work, self._on_read)

    def _on_read(self, recording: Recording) -> None:
        assert self._path
        seconds = recording.samples.shape[1] / recording.rate
        channels = tr("channels", count=len(recording.channels))
        facts = f"{channels}, {recording.rate:g} Hz, {seconds:.1f} s"
        self.file_info.show_text(
            "\n".join([f"{self._path.name}: {facts}", *recording.warnings[:3]]), theme.FAINT
        )
        sensor, own_choice = self.sensor.currentText(), self.sensor.itemText(0)
        self.sensor.clear()
        self.sensor.addItems([own_choice, *recording.channels])
        self.sensor.setCurrentText(sensor)
        self._recording = recording
        self._analyse()

    def _analyse(self) -> None:
        self.sending.offer(None)  # until the class of these choices is known
        method = METHODS[self.method.currentText()]
        self.summary.show_text(method.summary, theme.FAINT)
        self.model_button.setVisible(method.needs_training)
        for box in (self.seconds, self.sensor):  # a trained method keeps its own
            box.setEnabled(not method.needs_training)
        targets = {name: box.value() for name, box in self.frequencies.items() if box.value()}
        self.spectrum.mark_targets(targets)
        if self._recording is None:
            return
        if method.needs_training and self._model is None:
            self._clear_result(tr("needs_model"))
            return
        options: dict[str, Any] = {"model": self._model}
        if not method.needs_training:
            sensors = [self.sensor.currentText()] if self.sensor.currentIndex() > 0 else None
            options = {"window_seconds": self.seconds.value(), "use_channels": sensors}
        what = (self._recording, method.name, list(targets.values()))
        work = partial(analyse_window, *what, start_seconds=self.start.value(), **options)
        self._jobs.start(work, partial(self._on_analysis, targets))

    def _on_analysis(self, targets: dict[str, float], analysis: Analysis) -> None:
        self.spectrum.draw(analysis.hertz, analysis.amplitudes)
        basis = tr(
            "basis", seconds=f"{analysis.seconds:g}", channels=", ".join(analysis.channels[:12])
        )
        if analysis.target is None:
            self.verdict.show_text(tr("no_board"), theme.FAINT)
            self.detail.show_text(basis)
            return
        name, hertz = list(targets.items())[analysis.target]
        self.verdict.show_text(
            f"{theme.ARROWS[name]} {name}, {hertz:g} Hz", theme.BOARD_COLOURS[name]
        )
        if analysis.clear:
            self.detail.show_text(f"{basis} {tr('stands_out')}")
            self.sending.offer(name)
        else:
            self.detail.show_text(f"{basis} {tr('best_guess')}", theme.POOR)

    def _clear_result(self, reason: str, is_fault: bool = False) -> None:
        self._jobs.cancel()
        self.sending.offer(None)
        self.spectrum.clear()
        self.verdict.show_text("")
        for flag, field in _FIELDS.items():
            reason = reason.replace(flag, field)
        self.detail.show_text(reason, theme.BAD if is_fault else theme.TEXT)

    def _on_failure(self, error: Exception) -> None:
        self._clear_result(str(error), is_fault=True)

    def _lay_out(self) -> None:
        form = QWidget()
        rows = QFormLayout(form)
        fields: dict[str, QWidget] = {
            "window": self.seconds,
            "from": self.start,
            "sensor": self.sensor,
            **self.frequencies,
            "rate": self.rate,
            "unit": self.unit,
        }
        self._titles = {key: QLabel() for key in ("method", *fields)}
        rows.addRow(self._titles["method"], self.method)
        rows.addRow(self.summary)
        rows.addRow(self.model_button)
        for key, field in fields.items():
            rows.addRow(self._titles[key], field)
        browse = translated_button("open_file", self._browse)
        browse.setObjectName("main")
        right = QVBoxLayout()
        right.addWidget(translated_panel("panel_file_spectrum", self.file_info, self.spectrum), 1)
        right.addWidget(translated_panel("panel_class", self.verdict, self.detail))
        right.addWidget(translated_panel("panel_send", self.sending))
        columns = QHBoxLayout(self)
        columns.addWidget(translated_panel("panel_choose", browse, form), 1)
        columns.addLayout(right, 3)
