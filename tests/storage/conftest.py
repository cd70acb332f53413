from tests.service.conftest import postgres, redis

__all__ = ["postgres", "redis"]
