"""Measurements behind the figures in docs/. Run each as `python -m benchmarks.NAME`."""

from configs.output import print_in_utf8
from configs.threads import use_one_thread

use_one_thread()
print_in_utf8()
