"""Shows one of the carers' pages at a time, and the running page over it while boards flicker."""

from PyQt6.QtWidgets import QStackedWidget, QWidget

from speller.console.choices import Task
from speller.console.language import follow_language
from speller.console.people.actions import Actions
from speller.console.people.guide import GuidePage
from speller.console.people.home import HomePage
from speller.console.people.person import PersonPage
from speller.console.people.running import RunningPage
from speller.console.people.set_up import SetUpPage
from speller.console.people.widgets import ScrollingPane, focus_page, order_tab_keys
from speller.profiles import Profile


class PeopleView(QStackedWidget):
    """Each page is made afresh when it is opened, so it never shows a stale setting."""

    def __init__(self, actions: Actions) -> None:
        super().__init__()
        self._actions = actions
        self._pages, self._cover = ScrollingPane(), ScrollingPane()
        for pane in (self._pages, self._cover):
            self.addWidget(pane)
        actions.home_wanted.connect(self.show_home)
        actions.set_up_wanted.connect(lambda: self._open(SetUpPage(actions)))
        actions.guide_wanted.connect(lambda: self._open(GuidePage(actions)))
        actions.person_wanted.connect(self._show_person)
        actions.start.began.connect(self._on_begin)
        actions.start.finished.connect(self._on_finish)
        self.show_home()
        follow_language(self, self._retranslate)

    @property
    def page(self) -> QWidget:
        """The page in view."""
        page = (self._cover if self.currentWidget() is self._cover else self._pages).widget()
        assert page
        return page

    def show_home(self) -> None:
        """Show the cards."""
        self._open(HomePage(self._actions))

    def _retranslate(self) -> None:
        if isinstance(old := self._pages.widget(), HomePage) and old.isVisible():
            self._open(page := HomePage(self._actions))
            page.language.setFocus()

    def _show_person(self, name: str, section: str) -> None:
        self._open(page := PersonPage(self._actions, Profile(name)))
        page.show_section(section)

    def _open(self, page: QWidget) -> None:
        self._actions.leave_page()
        self._pages.hold(page)
        order_tab_keys(page)
        focus_page(page)

    def _on_begin(self, task: Task) -> None:
        if task.flickers:
            self._cover.hold(RunningPage(self._actions, task))
            self.setCurrentWidget(self._cover)

    def _on_finish(self, task: Task) -> None:
        if task.flickers:
            self.setCurrentWidget(self._pages)
            self._cover.hold(QWidget())
