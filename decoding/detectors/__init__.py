"""Methods that judge a window with no training."""
