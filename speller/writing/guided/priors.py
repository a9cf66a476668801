"""How likely each key is before any look: every constant that the language model does not give.

A tool's constant is its probability, and what is written shares the rest. Unless a comment says
otherwise they are estimates, checked by writing on replayed EEG.
"""

# No key is less likely than this, so each can always be chosen.
FLOOR = 0.0005

# Whole words. The row has this many slots.
MOST_WORDS = 5
# A word is offered when its probability, times the entries that it spares, repays reading it. A
# new word takes about 0.15 s to read, and each entry spared saves about 3 s of confirming.
NEW_WORD_WORTH = 0.05
# A word that is on the screen already has been read.
KEPT_WORD_WORTH = 0.02
# Of the slots, those for words that lack only their accents or capitals, however rare they are.
MOST_RESPELLINGS = 2

# Signs get this share of the chance that the language model gives them, as people who write
# slowly often leave them out.
PUNCTUATING = 0.5
# The space after a digit or a sign, of which the language model knows nothing.
SPACE_AFTER_SIGN = 0.5
SIGNS_AFTER_DIGIT, SIGNS_IN_WORD, SIGNS_BETWEEN_WORDS = 0.4, 0.002, 0.006

# Delete is the likeliest of: this, the doubt left by the last entry, and the share of recent
# entries that were deletes.
LEAST_DELETE = 0.01
DELETE_AFTER_DELETE = 0.15
MOST_DELETE = 0.3
# That share looks back over about twenty entries.
CORRECTION_MEMORY = 0.95
# A key whose entry was deleted keeps this share of its probability, and at most the chance that
# the delete was itself the mistake.
DELETED_SHARE, MOST_DELETED = 0.25, 0.04

# On four boards these bring Yes and No within three turns, and Help within four.
ANSWER = 0.025
HELP = 0.008
SPEAK_AFTER_SENTENCE, SPEAK_AFTER_WORD, SPEAK_OTHERWISE = 0.4, 0.02, 0.002
# "Between messages": the text is empty or has just been spoken.
PHRASES_BETWEEN_MESSAGES, PHRASES_OTHERWISE = 0.04, 0.002
MENU_AFTER_SPEAKING, MENU_OTHERWISE = 0.15, 0.003

# Inside the menu, in proportion to each other. A tool with nothing to do has the floor.
MENU = {"recent": 1.0, "delete_word": 1.0, "new": 1.0, "undo": 1.0, "rest": 1.0}
NEW_AFTER_SPEAKING = 8.0
# The way back from a page is as likely as the doubt that opened it, and at least this.
LEAST_BACK = 0.08

# At rest and during an alarm, given that the person wants anything at all.
AT_REST = {"wake": 0.4, "help": 0.4, "yes": 0.1, "no": 0.1}

# How often a bare class name is right, at most: from a published method or another program.
SELECTION_RELIABILITY = 0.9
# Such decoders also select while nobody looks, so a rest believes them less, down to the floor
# that `GuidedSelector.select` sets for a few targets.
SELECTION_RELIABILITY_AT_REST = 0.6
# It also wants the key followed for this many bits without a slip: five selections on four boards.
RUN_BITS_AT_REST = 10
# An arrow key.
PRESS_RELIABILITY = 0.9999
