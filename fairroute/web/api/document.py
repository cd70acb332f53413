"""What the OpenAPI document cannot learn from the routes' signatures."""

from typing import Any

from fairroute.present.downloads import FORMATS

REFUSALS = {
    400: "The request is malformed",
    401: "The token is missing or wrong",
    403: "The request comes from a page of another website",
    404: "There is no such problem, run or plan, or it is someone else's",
    422: "A value is wrong, the file does not read, or the request is impossible",
    503: "The database is away; try again",
    507: "The server's disk is full, and nothing was saved",
}
REFUSAL = {"application/json": {"schema": {"$ref": "#/components/schemas/Refusal"}}}

DOWNLOAD = {
    "responses": {
        200: {
            "description": "The file",
            "content": {
                form.content_type.partition(";")[0]: {
                    "schema": {"type": "object"}
                    if "json" in form.key
                    else {"type": "string", "format": "binary"}
                }
                for form in FORMATS.values()
            },
        }
    }
}


def add_refusals(operation: dict[str, Any]) -> None:
    """One handler answers for every route, so none of them declares these."""
    names_a_row = any(parameter["in"] == "path" for parameter in operation["parameters"])
    answers = operation["responses"] | {
        status: {"description": cause, "content": REFUSAL}
        for status, cause in REFUSALS.items()
        if status != 404 or names_a_row
    }
    operation["responses"] = dict(sorted(answers.items()))
