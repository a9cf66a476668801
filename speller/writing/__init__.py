"""Writing by gaze: the keyboards, and the communication aid around them."""
