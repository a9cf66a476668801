"""The carers' guide says what the console shows, and prints on two pages."""

import re

import pytest
from PyQt6.QtGui import QFontDatabase

from configs.translations import languages, screen_text
from speller.console.people.guide import guide_document, guide_path
from speller.console.people.printing import as_pdf
from speller.console.theme import PlainLabel

each_language = pytest.mark.parametrize("language", languages())


@each_language
def test_it_prints_on_two_pages(language):
    if not QFontDatabase.families():
        pytest.skip("Qt finds no font without a display here")
    assert as_pdf(guide_document(language)).count(b"/Type /Page\n") == 2


@each_language
def test_what_it_says_to_press_is_called_so_on_the_screen(language):
    shown = {*screen_text(language, "console").values(), *screen_text(language, "writing").values()}
    steps = guide_path(language).read_text("utf-8").partition("\n## ")[2]
    named = set(re.findall(r"\*\*(.+?)\*\*", steps))
    assert len(named) > 20 and named - shown <= {"Esc", "Space", "Espacio", "Espaço"}


@each_language
def test_each_trouble_in_it_has_its_control(language, section):
    from speller.console.language import set_language

    set_language(language)
    last_part = guide_path(language).read_text("utf-8").rpartition("\n## ")[2]
    rows = re.findall(r"^\| (.+?) \|", last_part, re.MULTILINE)[1:]
    titles = [label.text() for label in section("remedies").findChildren(PlainLabel)]
    assert len(rows) == 10 and set(rows) <= set(titles)
