"""Methods that are fitted to labelled EEG, from scikit-learn parts that combine freely."""
