"""What every search of one routing problem shares."""

from solver.engine.archive import Archive
from solver.routing.model import Routes, RoutingModel
from solver.routing.tours.shortest import Tours


class Context:
    def __init__(self, model: RoutingModel, archive: Archive) -> None:
        self.model, self.archive = model, archive
        self.measure, self.tours = archive.measure, Tours(model)

    def offer(self, routes: Routes, archive: Archive | None = None) -> None:
        """Offers the routes, in the order given, if they are a plan."""
        if self.model.admits(routes):
            (archive or self.archive).offer(map(self.model.column, routes))
