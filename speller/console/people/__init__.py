"""The carers' side of the console: a card for each person, their set-up, and their pages."""
