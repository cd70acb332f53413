"""The tiles behind geographic maps."""

from django.conf import settings

from fairroute.present.maps import Basemap


def basemap() -> Basemap | None:
    if not settings.BASEMAP_URL:
        return None
    return Basemap(settings.BASEMAP_URL, settings.BASEMAP_ATTRIBUTION)
