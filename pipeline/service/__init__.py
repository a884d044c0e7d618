"""The HTTP service: a thin front on the operations. Of its names, `create_app` is public."""

from ..errors import needing_extra

with needing_extra("server", "the service"):
    import python_multipart  # noqa: F401, as FastAPI would miss it only at the first form

    from .embedded import create_app

__all__ = ["create_app"]
