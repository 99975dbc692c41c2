"""The lesson that one user is working on."""

from dataclasses import dataclass, field

from shortrate_ui.lessons.files import write_lesson
from shortrate_ui.lessons.lesson import Lesson


@dataclass
class Desk:
    """`playing` is the stop on show. One change, named in `undoable`, can be taken back."""

    lesson: Lesson = field(default_factory=Lesson)
    saved: Lesson = field(default_factory=Lesson)
    playing: int | None = None
    undoable: tuple[str, Lesson, Lesson] | None = None

    @property
    def unsaved(self) -> bool:
        return self.lesson != self.saved

    def change(self, lesson: Lesson, done: str = "") -> None:
        """With `done`, a sentence about it, the change can be undone."""
        self.undoable = (done, self.lesson, self.saved) if done else None
        self.lesson, self.playing = lesson, None

    def open(self, lesson: Lesson, done: str) -> None:
        """Replace the lesson with one that is in a file already."""
        self.change(lesson, done if self.lesson.stops else "")
        self.saved = lesson

    def undo(self) -> None:
        if self.undoable:
            _, self.lesson, self.saved = self.undoable
            self.undoable = None

    def mark_saved(self) -> None:
        self.saved = self.lesson

    def file(self) -> bytes:
        self.mark_saved()
        return write_lesson(self.saved)
