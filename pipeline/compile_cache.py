"""A place for compiled code when numba has none."""

import os
import sys
from pathlib import Path


def ensure_compile_cache() -> None:
    """numba tries the install folder, then the user's cache; a service may have neither."""
    if sys.platform == "win32" or "NUMBA_CACHE_DIR" in os.environ:
        return
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    if _can_create(Path(__file__).parent / "__pycache__") or _can_create(user_cache):
        return
    import tempfile

    folder = Path(tempfile.gettempdir(), f"ridgematch-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    # The cache holds code that will be run, so nobody else may be able to write it.
    private = status.st_uid == os.getuid() and not status.st_mode & 0o077
    os.environ["NUMBA_CACHE_DIR"] = str(folder) if private else tempfile.mkdtemp()
    if "numba" in sys.modules:
        sys.modules["numba"].config.reload_config()


def _can_create(folder: Path) -> bool:
    nearest = next(path for path in (folder, *folder.parents) if os.access(path, os.F_OK))
    return os.access(nearest, os.W_OK) and nearest.is_dir()
