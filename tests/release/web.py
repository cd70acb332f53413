"""What a program or a bookmark gets from an app that holds a sample database."""

import re
import uuid

from tests.harness.client import Client
from tests.release.commands import FORMATS
from tests.release.downloads import contents
from tests.release.files import FILES
from tests.release.recorded import reworded, settled
from tests.release.sample import dashed, rows

PAGES = (
    *("/", "/upload/", "/queue/", "/login/", "/logout/", "/account/", "/account/password/"),
    *("/users/", "/healthz", "/readyz", "/api/v1/docs", "/api/v1/openapi.json"),
    *(f"/examples/{slug}/" for slug in ("deliveries", "parcels", "plane", "repairs")),
    *(f"/templates/{name}.csv" for name in ("stops", "distances", "current-plan", "assignment")),
    *(f"/templates/{name}.xlsx" for name in ("stops", "assignment")),
    *("/users/1/password/", "/users/1/active/", f"/account/tokens/{uuid.UUID(int=1)}/revoke/"),
)


def stored_addresses(sql):
    """Every address at which something of the sample is seen."""
    addresses = ["/api/v1/problems", "/api/v1/runs", "/api/v1/runs?state=done&limit=2&offset=1"]
    for (key,) in rows(sql, "SELECT id FROM fairroute_problem"):
        problem = dashed(key)
        addresses += [f"/api/v1/problems/{problem}", f"/api/v1/runs?problem_id={problem}"]
        pages = ("", "preview/", "parts/", "pulse/", "rename/", "delete/", "share/")
        addresses += [f"/problems/{problem}/{page}" for page in pages]
    for key, of, name in rows(sql, "SELECT id, problem_id, name FROM fairroute_run"):
        run, problem = dashed(key), dashed(of)
        addresses += [f"/api/v1/runs/{run}", f"/problems/{problem}/?run={run}"]
        addresses += [f"/runs/{run}/{page}/" for page in ("stop", "rename", "delete")]
        addresses += [f"/api/v1/runs/{run}/downloads/{kind}" for kind in FORMATS]
        addresses += [f"/problems/{problem}/download.csv?run={run}"]
        if name == "breaches":
            addresses += [f"/api/v1/runs/{run}/downloads/json?before=current&after=efficient"]
    for (token,) in rows(sql, "SELECT token FROM fairroute_sharelink"):
        addresses += [f"/shared/{token}/", f"/links/{token}/revoke/"]
        addresses += [f"/shared/{token}/download.{kind}" for kind in FORMATS]
    return addresses


def visit(client, address):
    visitor = Client(client.url) if address.startswith("/shared/") else client
    reply = visitor.request("GET", address, allow_redirects=False)
    seen = {"status": reply.status_code, "to": reply.headers.get("Location")}
    kind = re.search(r"download(?:s/|\.)(\w+)", address)
    if kind and reply.ok:
        named = {
            header: reply.headers[header] for header in ("Content-Type", "Content-Disposition")
        }
        return seen | named | {"holds": contents(kind[1], reply.content)}
    if re.match("/api/v1/(problems|runs)", address):
        # What was stored comes back word for word.
        return seen | {"holds": reply.json() if reply.ok else reworded(reply.json())}
    if address in ("/healthz", "/readyz"):
        return seen | {"holds": {key: type(value).__name__ for key, value in reply.json().items()}}
    if reply.status_code == 200 and re.fullmatch(r"/shared/[^/]+/|.*/\?run=.*", address):
        return seen | {"holds": contents("html", reply.content)}
    return seen


def solved_again(client, run):
    """A stored run's question, put to its stored problem once more."""
    old = client.run(run)
    start = client.frontier if old["goal"] == "frontier" else client.solve
    new = client.ended(start(old["problem_id"], **old["options"]))
    client.api("DELETE", f"runs/{new['id']}")
    return settled(old["result"]), settled(new["result"])


def conversation(client):
    """Every route that changes something, and each kind of refusal."""
    seen = {}

    def call(step, method, path, caller=client, **request):
        reply = caller.request(method, f"/api/v1/{path}", **request)
        body = reply.json() if reply.content else None
        seen[step] = {"status": reply.status_code, "body": body and _timeless(body)}
        return body

    files = {"file": "plain.csv", "matrix": "metres.csv", "duration_matrix": "seconds.csv"}
    parts = {role: (name, FILES[name]) for role, name in (files | {"current": "today.sol"}).items()}
    fields = {"name": "New", "column": ["demand=service"], "depot": "D", "rounding": "up"}
    fields |= {"decimal": "point", "distance_unit": "m", "duration_unit": "s", "problem": 1}
    problem = f"problems/{call('upload', 'POST', 'problems', files=parts, data=fields)['id']}"
    call("rename a problem", "PATCH", problem, json={"name": "Newer"})
    for goal in ("runs", "frontier"):
        key = call(f"start {goal}", "POST", f"{problem}/{goal}", json={"budget": "120%"})["id"]
        client.ended(key)
        call(f"end of {goal}", "GET", f"runs/{key}")
    call("rename a run", "PATCH", f"runs/{key}", json={"name": "Mine"})
    call("stop", "POST", f"runs/{key}/stop")
    call("bad option", "POST", f"{problem}/runs", json={"budget": "90%"})
    call("unknown option", "POST", f"{problem}/runs", json={"no_such_option": 1})
    call("bad JSON", "POST", f"{problem}/runs", data="{")
    call("bad file", "POST", "problems", files={"file": ("marks.csv", FILES["marks.csv"])})
    call("no token", "GET", "problems", caller=Client(client.url))
    call("delete a run", "DELETE", f"runs/{key}")
    call("delete a problem", "DELETE", problem)
    call("gone", "GET", problem)
    return seen


def _timeless(body):
    varying = {"id", "problem_id", "created_at", "started_at", "ended_at"} & set(body)
    shapes = {key: body[key] and re.sub(r"[0-9a-f]", "0", body[key])[:19] for key in varying}
    result = {"result": settled(body["result"])} if body.get("result") else {}
    if body.get("state") == "queued":  # a worker may take it before its place is looked up
        shapes["place_in_line"] = body["place_in_line"] in (1, None)
    return reworded(body) | shapes | result


def schema(client):
    """The OpenAPI document, with its references followed and its prose left out."""
    document = client.request("GET", "/api/v1/openapi.json").json()

    def shape(part):
        if "$ref" in part:
            return shape(document["components"]["schemas"][part["$ref"].rpartition("/")[2]])
        # As keys, since a field may come to take more types and choices.
        found = {f"type {part['type']}": True} if "type" in part else {}
        found |= {f"choice {choice}": True for choice in part.get("enum", ())}
        for other in (*part.get("anyOf", ()), *part.get("allOf", ())):
            found |= shape(other)
        found |= {f".{name}": shape(field) for name, field in part.get("properties", {}).items()}
        found |= {"items": shape(part["items"])} if "items" in part else {}
        return found | ({"default": part["default"]} if "default" in part else {})

    def bodies(message):
        return {kind: shape(body["schema"]) for kind, body in message.get("content", {}).items()}

    return {
        f"{method} {path}": {
            "name": call["operationId"],  # generated clients name their methods by it
            "parameters": {each["name"]: shape(each["schema"]) for each in call["parameters"]},
            "required": [each["name"] for each in call["parameters"] if each["required"]],
            "takes": bodies(call.get("requestBody", {})),
            "gives": {status: bodies(reply) for status, reply in call["responses"].items()},
        }
        for path, calls in document["paths"].items()
        for method, call in calls.items()
    }
