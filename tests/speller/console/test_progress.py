from threading import Event

import pytest

from speller.console.views import progress
from speller.profiles import Profile
from tests.written import days_of_writing


def test_the_tab_plots_the_chosen_person_and_says_when_they_decline(qtbot, console):
    view = console.progress
    console.tabs.setCurrentWidget(view)
    assert "Choose a person" in view.headline.text()
    console.tabs.setCurrentIndex(0)
    console.start.form.create_profile("Ana")
    days_of_writing([12, 12, 12, 6], apart=7)
    console.tabs.setCurrentWidget(view)
    qtbot.waitUntil(lambda: "wrote 6.0 characters a minute" in view.headline.text(), timeout=30_000)
    assert "clear drop" in view.headline.text() and view.plots["speed"].isVisible()
    assert view.plots["speed"].weeks.getData()[1] == pytest.approx([12, 12, 12, 6])
    view.show_profile("Ana", "es")
    qtbot.waitUntil(lambda: "escribió 6,0 caracteres" in view.headline.text(), timeout=30_000)


def test_a_slow_reading_holds_nothing_up_and_never_shows_under_another_name(qtbot, monkeypatch):
    Profile("Ana").update({"language": "en"})
    days_of_writing([12])
    summarise, may_go_on, is_done = progress.summarise_progress, Event(), Event()

    def slow(profile):
        if profile.name != "Ana":
            return summarise(profile)
        may_go_on.wait(30)
        found = summarise(profile)
        is_done.set()
        return found

    monkeypatch.setattr(progress, "summarise_progress", slow)
    qtbot.addWidget(view := progress.ProgressView())
    view.show_profile("Ana")
    assert "Reading" in view.headline.text()
    view.show_profile("Ben")
    qtbot.waitUntil(lambda: "no profile 'Ben'" in view.headline.text(), timeout=30_000)
    may_go_on.set()
    is_done.wait(30)
    qtbot.wait(100)
    assert "no profile 'Ben'" in view.headline.text()
