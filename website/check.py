"""Follow every link of a built site, without the network."""

from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup


def faults(site: Path) -> Iterator[str]:
    """Yield each broken link or anchor, and each thing that a page would load from outside."""
    site = site.resolve()
    files = [file for file in sorted(site.rglob("*.html")) if site / "_static" not in file.parents]
    pages = {file: BeautifulSoup(file.read_text("utf-8"), "html.parser") for file in files}
    anchors = {file: {tag["id"] for tag in page.select("[id]")} for file, page in pages.items()}
    for file, page in pages.items():
        for tag in page.select("[href], [src]"):
            address = str(tag.get("href", tag.get("src")))
            url, where = urlsplit(address), f"{file.relative_to(site)}: {unquote(address)}"
            if url.scheme or url.netloc:
                if tag.name != "a" and url.scheme != "data":
                    yield f"{where} is loaded from outside"
                continue
            target = (file.parent / unquote(url.path)).resolve() if url.path else file
            if not (target.is_file() and target.is_relative_to(site)):
                yield f"{where} leads to no file"
            elif url.fragment and unquote(url.fragment) not in anchors.get(target, ()):
                yield f"{where} leads to no anchor"
