"""The process in which Piper runs: `python -m speller.sound.piper_process MODEL SPEED`.

Each line of standard input is a sentence in UTF-8. Each is answered by one line: the rate, a space,
and the float32 samples in base64. It ends when its input does.
"""

import base64
import json
import os
import sys
from pathlib import Path

import numpy as np
import psutil


def main(model: str, speed: float) -> None:
    """Load the voice, and answer until standard input closes."""
    # Whatever the libraries print must not get among the answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    # The flicker and the decoder come first.
    if sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(3)
    import onnxruntime
    from piper import PiperConfig, PiperVoice, SynthesisConfig

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    config = PiperConfig.from_dict(json.loads(Path(f"{model}.json").read_bytes()))
    session = onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])
    voice = PiperVoice(session=session, config=config)
    how = SynthesisConfig(length_scale=config.length_scale / speed)
    for line in sys.stdin.buffer:
        chunks = [each.audio_float_array for each in voice.synthesize(line.decode().strip(), how)]
        samples = np.concatenate([np.zeros(0), *chunks]).astype("<f4")
        answers.write(b"%d %s\n" % (config.sample_rate, base64.b64encode(samples.tobytes())))
        answers.flush()


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
