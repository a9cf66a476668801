"""How well methods do on labelled EEG."""

from decoding.evaluation.labelled import load_labelled

__all__ = ["load_labelled"]
