import pytest

from tests.pages import files
from tests.pages.steps import Explored


@pytest.fixture
def town(owner):
    """A problem in this process's database."""
    from fairroute import services
    from fairroute.readers import Source

    return services.create_problem(owner, Source("town.csv", files.town()))


@pytest.fixture(scope="session")
def explored(app):
    """A routing frontier in the real app, with a current plan. Tests leave it as it is."""
    problem = app.client.upload(files.town(today=True), "town.csv")
    return Explored.of(app, problem, app.client.frontier(problem, **files.TOWN_OPTIONS))


@pytest.fixture(scope="session")
def assigned(app):
    problem = app.client.upload(files.crews(), "crews.csv")
    return Explored.of(app, problem, app.client.frontier(problem, profit_loss="10%"))
