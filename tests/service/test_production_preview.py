"""The stored preview on PostgreSQL."""

from tests.harness.app import PASSWORD, App
from tests.readers.files import STOPS


def test_a_stored_preview_is_shown_changed_and_read_again(postgres, redis, tmp_path):
    with App.production(tmp_path, postgres.new_database(), redis.url) as app:
        client = app.serve().add_user("ada")
        client.sign_in("ada", PASSWORD)
        problem = client.upload(STOPS)
        address = f"/problems/{problem}/preview/"
        assert "<dt>Total demand</dt><dd>61</dd>" in client.request("GET", address).text
        proof = {"X-CSRFToken": client.session.cookies["csrftoken"]}
        page = client.request("POST", address, data={"column_4": "demand"}, headers=proof)
        assert "<dt>Total demand</dt><dd>18</dd>" in page.text
        assert client.api("POST", f"problems/{problem}/read-again")["version"] == 2
        assert "Traceback" not in app.log()
