"""Large uploads wait their turn, and hold up nothing else. `benchmarks.uploads` measures it."""

from concurrent.futures import ThreadPoolExecutor

from fairroute.intake.lanes import SMALL_BYTES
from fairroute.serving.threads import PAGE_THREADS
from tests.harness.app import App
from tests.harness.client import Client
from tests.harness.processes import until
from tests.readers.files import STOPS
from tests.upload.test_reading_once import town

UPLOADS = PAGE_THREADS + 2


def readers_of(app):
    return {each for each in app.web.descendants() if "fairroute.intake.child" in each.cmdline()}


def test_pages_and_small_files_pass_a_line_of_large_uploads(tmp_path):
    files = {"file": ("town.csv", town(299)), "matrix": ("m.csv", ("125," * 299 + "125\n") * 300)}
    assert len(files["matrix"][1]) > SMALL_BYTES
    with App(tmp_path) as app, ThreadPoolExecutor(UPLOADS) as clients:
        small = readers_of(app.serve())
        app.client.api("POST", "problems", files=files)
        (large,) = readers_of(app) - small
        large.suspend()  # as if its file took for ever
        try:
            sent = [
                clients.submit(Client(app.url).api, "POST", "problems", files=files)
                for _ in range(UPLOADS)
            ]
            process = large.parent()
            until(lambda: len(process.net_connections()) > UPLOADS, "every upload to connect")
            problem = app.client.upload(STOPS)
            for address in ("/", f"/problems/{problem}/preview/", "/readyz"):
                assert app.client.request("GET", address).status_code == 200
            assert not any(each.done() for each in sent)
            assert readers_of(app) == small | {large}
        finally:
            large.resume()
        assert [each.result()["size"] for each in sent] == [{"stops": 299}] * UPLOADS
