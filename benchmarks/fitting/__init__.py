"""The parts of `python -m benchmarks.fit_default`, and of the benchmarks that refit it."""
