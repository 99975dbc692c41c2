"""Exercises: seeded questions, the marking of answers, and worksheets."""
