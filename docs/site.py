"""Hooks by which MkDocs builds the manual from the pages where they lie in the repository."""

import shutil
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[1]
SHOWN = (
    *("README.md", "samples/README.md", "docs/*.md", "docs/*.png", "docs/*.gif"),
    *("examples/*.md", "examples/*.ipynb", "examples/*.py", "examples/clients/*"),
)


def on_startup(**_: object) -> None:
    """Lay the three folders out as the one package that they install as."""
    package, compiled = ROOT / "build/reference/ridgematch", shutil.ignore_patterns("__pycache__")
    shutil.rmtree(package, ignore_errors=True)
    for folder, place in (("pipeline", "."), ("extract", "extract"), ("match", "match")):
        shutil.copytree(ROOT / folder, package / place, ignore=compiled)
    (package / "__init__.pyi").replace(package / "__init__.py")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Give each page its path from the root, so that the links between them hold."""
    of_the_theme = [file for file in files if file.src_dir != config.docs_dir]
    paths = (path.relative_to(ROOT).as_posix() for one in SHOWN for path in sorted(ROOT.glob(one)))
    return Files([*of_the_theme, *(File(one, str(ROOT), config.site_dir, False) for one in paths)])


def on_page_markdown(markdown: str, **_: object) -> str:
    """Fill in the public names, which only the package lists."""
    import ridgematch

    names = (f"::: ridgematch.{name}" for name in ridgematch.__all__ if name != "stages")
    return markdown.replace("<!-- the public names -->", "\n\n".join(names))
