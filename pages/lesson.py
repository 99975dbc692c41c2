"""Lesson: arrange saved page states, present them, and make them into slides."""

import shortrate_ui.startup
from shortrate_ui.frame.lesson_page import show_lesson_page

if __name__ == "__main__":
    show_lesson_page()
