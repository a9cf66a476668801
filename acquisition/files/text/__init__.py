"""Tables of text, however they were separated, encoded, headed or mangled by a spreadsheet."""
