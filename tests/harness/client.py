"""The API, as a user's script would call it."""

from pathlib import Path
from typing import Any

import requests

from tests.harness.processes import PATIENCE_SECONDS, until

Json = dict[str, Any]


class Client:
    def __init__(self, url: str, token: str | None = None) -> None:
        self.url = url
        self.session = requests.Session()
        self.session.trust_env = False  # no proxy
        if token:
            self.session.headers["Authorization"] = f"Bearer {token}"

    def request(self, method: str, path: str, **options: Any) -> requests.Response:
        return self.session.request(method, self.url + path, timeout=PATIENCE_SECONDS, **options)

    def api(self, method: str, path: str, **options: Any) -> Any:
        response = self.request(method, f"/api/v1/{path}", **options)
        if not response.ok:
            raise RuntimeError(f"{method} {path}: {response.status_code} {response.text[:500]}")
        return response.json() if response.content else None

    def upload(self, file: Path | bytes | str, name: str = "problem", **fields: object) -> str:
        """The id of a new problem, from a path or from a file's content."""
        part = (file.name, file.read_bytes()) if isinstance(file, Path) else (name, file)
        return self.api("POST", "problems", files={"file": part}, data=fields)["id"]

    def solve(self, problem: str, **options: object) -> str:
        return self.api("POST", f"problems/{problem}/runs", json=options)["id"]

    def frontier(self, problem: str, **options: object) -> str:
        return self.api("POST", f"problems/{problem}/frontier", json=options)["id"]

    def run(self, run: str) -> Json:
        return self.api("GET", f"runs/{run}")

    def stop(self, run: str) -> None:
        self.api("POST", f"runs/{run}/stop")

    def ended(self, run: str) -> Json:
        """The run, once it is done or failed."""
        return until(lambda: (now := self.run(run))["ended_at"] and now, f"the end of run {run}")

    def sign_in(self, username: str, password: str) -> requests.Response:
        self.request("GET", "/login/")
        fields = {"username": username, "password": password}
        proof = {"X-CSRFToken": self.session.cookies["csrftoken"] or ""}
        return self.request("POST", "/login/", data=fields, headers=proof, allow_redirects=False)
