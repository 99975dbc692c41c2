"""Practice: exercises on every topic, progress, and worksheets."""

import shortrate_ui.startup
from shortrate_ui.frame.practice_page import show_practice_page

if __name__ == "__main__":
    show_practice_page()
