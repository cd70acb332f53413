import pytest
from django.contrib.auth.models import User

from fairroute import services
from tests.harness.app import PASSWORD
from tests.harness.servers import Postgres, Redis, servers_installed
from tests.service.problems import SMALL


@pytest.fixture
def problem(owner):
    return services.create_problem(owner, SMALL.source)


@pytest.fixture
def add_user(db, settings):
    """Turns the login on, and makes users."""
    settings.LOGIN_REQUIRED = True
    return lambda name, **fields: User.objects.create_user(name, password=PASSWORD, **fields)


@pytest.fixture(scope="package")
def postgres():
    if not servers_installed():
        pytest.skip("needs redis-server and PostgreSQL")
    server = Postgres()
    yield server
    server.remove()


@pytest.fixture(scope="package")
def redis(postgres, tmp_path_factory):
    server = Redis(tmp_path_factory.mktemp("redis"))
    yield server
    server.stop()
