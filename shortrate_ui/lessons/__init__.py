"""Lessons: saved sequences of page states, with notes."""
