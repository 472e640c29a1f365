"""Put a benchmark's output between its markers in a page of docs/."""

from __future__ import annotations

import re
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"


def replace_section(page: Path, name: str, text: str) -> None:
    """Replace what stands between `<!-- name -->` and `<!-- end -->`."""
    pattern = re.compile(rf"(<!-- {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    updated, count = pattern.subn(lambda m: f"{m[1]}\n{text}\n\n", page.read_text(encoding="utf-8"))
    if count != 1:
        raise SystemExit(f"{page} has no section marked <!-- {name} -->")
    page.write_text(updated, encoding="utf-8")
