"""HTML for notebooks."""
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path


def _cell(value: object) -> str:
    shown = f"{value:.4g}" if isinstance(value, float) else str(value)
    return f'<td style="text-align:left">{escape(shown)}</td>'


def table(title: str, rows: Iterable[Sequence[object]]) -> str:
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows)
    return f"<table><caption>{escape(title)}</caption>{body}</table>"


def report(folder: Path) -> str | None:
    """In a frame, so that its styles do not reach the notebook."""
    page = folder / "report.html"
    if not page.is_file():
        return None
    return ('<iframe sandbox="allow-scripts" style="width:100%;height:640px;border:0;'
            f'background:#fff" srcdoc="{escape(page.read_text("utf-8", "replace"))}"></iframe>')
