"""Answers as people read them: one source for pages and downloads. No Django."""
