"""Turns a stored problem back into what the readers take."""

from fairroute.models import Problem, Upload
from fairroute.readers import ReadOptions, Source


def reading(problem: Problem) -> tuple[Source, ReadOptions]:
    """The main file, and the options it is read with, attachments included."""
    files = {file.role: Source(file.name, bytes(file.data)) for file in problem.uploads.all()}
    if Upload.MAIN not in files:
        raise Problem.DoesNotExist  # deleted since it was fetched
    return files.pop(Upload.MAIN), ReadOptions.from_json(problem.read_options, **files)
