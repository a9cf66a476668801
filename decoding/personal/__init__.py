"""Fitting the default decoder to one person."""

from decoding.personal.training import train_personal
from decoding.personal.verdict import Grade, TrainingResult

__all__ = ["Grade", "TrainingResult", "train_personal"]
