"""A BrainFlow board as a source."""

import sys
import time
from contextlib import suppress
from typing import Any

import numpy as np
from typing_extensions import override

from acquisition.devices import Device
from acquisition.devices.brainflow.boards import PLAYBACK, SYNTHETIC, Board, board_shim
from acquisition.devices.gaps import with_gaps
from acquisition.devices.montage import named_inputs
from acquisition.files.names import distinct
from acquisition.intake import Intake
from acquisition.lsl_network import now
from acquisition.origin import Origin
from acquisition.source import Chunk, Samples, SignalInfo, SourceLostError
from configs.errors import SpellerError
from configs.settings import Settings

SILENCE_SECONDS = 3.0
# BrainFlow has no read that waits.
_POLL_SECONDS = 0.01
_BUFFER_SECONDS = 30
_ORIGINS: dict[str, Origin] = {SYNTHETIC: "simulated", PLAYBACK: "replayed"}
_CONNECTION_KEYS = (
    *("serial_port", "mac_address", "serial_number", "ip_address", "ip_port", "other_info"),
    "file",
)


class BrainflowSource(Device):
    """The EEG rows of a board, under the electrode names of `source.channels`."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._source = settings.brainflow, settings.source
        self._shim: Any = None
        self._has_opened = False
        self._ending: str | None = None

    @override
    def open(self) -> SignalInfo:
        self.close()
        if self._ending:
            raise SourceLostError(self._ending, "silence")
        board = self._board = Board.named(self._settings.board, "brainflow.board")
        # These two pass on the rows of another board.
        is_relayed = board.name in (PLAYBACK, "streaming")
        master = self._master_board() if is_relayed else board
        layout, inputs = master.layout, self._inputs(master)
        rate = self._rate = float(self._source.rate or layout["sampling_rate"])
        self._rows = [layout["eeg_channels"][index] for index in inputs]
        self._counter, self._counter_row = master.counter, layout.get("package_num_channel")
        self._battery_row = master.battery_row
        self._last_count: float | None = None
        self._start(master if is_relayed else None)
        self._name = f"BrainFlow {board.name}" + f" ({master.name})" * is_relayed
        self._intake = Intake(self._name, rate, bool(self._source.rate))
        self._arrived_at = now()
        if master.has_loose_leads and not (self._source.channels or self._has_opened):
            print(
                f"Note: inputs 1 to {len(inputs)} are taken to be {', '.join(inputs.values())}. If "
                "they are wired otherwise, name the electrodes in source.channels.",
                file=sys.stderr,
            )
        self._has_opened = True
        origin = _ORIGINS.get(board.name) or _ORIGINS.get(master.name, "real")
        return SignalInfo(self._name, rate, distinct(inputs.values()), origin)

    @override
    def read(self, timeout: float) -> Chunk | None:
        if self._shim is None:
            raise SourceLostError("The BrainFlow board is not open.")
        deadline = now() + timeout
        while True:
            time.sleep(min(_POLL_SECONDS, timeout))
            chunk = self._intake.take(self._poll(), now())
            if chunk or now() >= deadline:
                return chunk

    @override
    def close(self) -> None:
        shim, self._shim = self._shim, None
        if shim is not None:
            with suppress(board_shim().BrainFlowError):  # it never opened, or has been unplugged
                shim.release_session()

    def _master_board(self) -> Board:
        if not self._settings.master_board:
            raise SpellerError(
                f"The board {self._board.name} needs to know which board the samples come from. "
                'Set brainflow.master_board, as in master_board = "cyton".'
            )
        return Board.named(self._settings.master_board, "brainflow.master_board")

    def _inputs(self, board: Board) -> dict[int, str]:
        count, given = len(board.layout.get("eeg_channels", ())), self._source.channels
        if not count:
            raise SpellerError(f"BrainFlow's {board.name} has no EEG input. Choose another board.")
        if given and len(given) > count:
            raise SpellerError(
                f"source.channels names {len(given)} inputs, but {board.name} has {count}. List "
                "the electrodes from input 1, with '-' for an input that has none."
            )
        own = [name for name in board.layout.get("eeg_names", "").split(",") if name]
        return named_inputs(given or own[:count] or [f"Ch{n + 1}" for n in range(count)])

    def _start(self, master: Board | None) -> None:
        self._check_connection()
        module = board_shim()
        parameters = module.BrainFlowInputParams()
        for key in _CONNECTION_KEYS:
            if value := getattr(self._settings, key):
                setattr(parameters, key, value if isinstance(value, int) else str(value))
        if master:
            parameters.master_board = master.id
        try:
            self._shim = module.BoardShim(self._board.id, parameters)
            self._shim.prepare_session()
            for command in self._settings.commands:
                self._shim.config_board(command)
            self._shim.start_stream(round(_BUFFER_SECONDS * self._rate))
        except module.BrainFlowError as error:
            raise self._explained(error) from error

    def _check_connection(self) -> None:
        file = self._settings.file
        if self._board.name == PLAYBACK and not (file and file.is_file() and file.stat().st_size):
            found = f"{file} is missing or empty." if file else "There is no file to play."
            raise SpellerError(f"{found} Set brainflow.file to one that BrainFlow wrote.")
        if self._board.needs_serial_port and not self._settings.serial_port:
            raise SpellerError(
                f"The board {self._board.name} needs brainflow.serial_port. {_serial_ports()}"
            )

    def _poll(self) -> Chunk | None:
        try:
            rows = self._shim.get_board_data() if self._shim.get_board_data_count() else None
        except board_shim().BrainFlowError as error:
            raise self._explained(error) from error
        if rows is None:
            if now() - self._arrived_at > SILENCE_SECONDS:
                raise self._silence()
            return None
        self._arrived_at = now()
        # A board reads 0 until it has measured its battery.
        charge = 0 if self._battery_row is None else float(rows[self._battery_row, -1])
        samples = with_gaps(rows[self._rows].T, self._lost_before(rows))
        return Chunk(samples, battery_percent=charge if 0 < charge <= 100 else None)

    def _lost_before(self, rows: Samples) -> list[int]:
        if self._counter is None:
            return [0] * rows.shape[1]
        (step, cycle), counts = self._counter, np.nan_to_num(rows[self._counter_row])
        last = counts[0] - step if self._last_count is None else self._last_count
        self._last_count = counts[-1]
        lost = np.maximum(np.diff(counts, prepend=last) % cycle // step - 1, 0)
        # A longer break shows in the stamps, as a gap.
        return [int(each) if each <= self._rate else 0 for each in lost]

    def _silence(self) -> SourceLostError:
        if self._board.name != PLAYBACK:
            return SourceLostError(
                f"{self._name} sends no samples. Switch it on, charge it, or bring it closer.",
                "silence",
            )
        # Opened again, the file would start over and write the same once more.
        self._ending = (
            f"{self._settings.file} has ended, or holds no rows of the board "
            f"{self._settings.master_board} (brainflow.master_board)."
        )
        return SourceLostError(self._ending, "silence")

    def _explained(self, error: Exception) -> SpellerError:
        code, name = str(error).partition(":")[0], self._board.name
        if code in ("INVALID_ARGUMENTS_ERROR", "UNSUPPORTED_BOARD_ERROR"):
            return SpellerError(
                f"BrainFlow refuses the settings of {name} ({code}). Compare [brainflow] with "
                "what its page 'Supported Boards' asks for this board on this system."
            )
        if "PORT" in code and (port := self._settings.serial_port):
            return SourceLostError(
                f"The serial port {port} does not open ({code}). Plug the dongle in, and close the "
                f"maker's own program. On Linux, join the group dialout. {_serial_ports()}"
            )
        return SourceLostError(
            f"The board {name} does not answer ({code}). Switch it on, bring it closer, and close "
            "the maker's own program."
        )


def _serial_ports() -> str:
    from serial.tools.list_ports import comports

    found = ", ".join(f"{port.device} ({port.description})" for port in comports())
    return f"Ports on this computer: {found or 'none'}."
