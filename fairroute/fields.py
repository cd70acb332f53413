"""Model fields, and the text that they can hold."""

import json
from typing import Any

from django.db import models


def storable(text: str) -> str:
    """Without the two things that a database refuses: NULs and lone surrogates."""
    return text.replace("\0", "").encode(errors="replace").decode()


class JSONText(models.TextField):
    """JSON kept as written. PostgreSQL's jsonb would reorder keys and refuse some characters."""

    def from_db_value(self, value: str | None, *_: object) -> Any:
        return None if value is None else json.loads(value)

    def to_python(self, value: Any) -> Any:
        return json.loads(value) if isinstance(value, str) else value

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else json.dumps(value, separators=(",", ":"))

    def value_to_string(self, obj: models.Model) -> str | None:
        return self.get_prep_value(self.value_from_object(obj))
