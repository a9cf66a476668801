"""The direct keyboard: the guided keyboard's keys and inference, with every key flickering."""
