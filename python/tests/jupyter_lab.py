"""JupyterLab on loopback, with a notebook open in headless Chromium. `CHROMIUM` can name that program."""

import contextlib
import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Locator, Page, expect, sync_playwright

# Only so that a hang ends as a failure.
PATIENCE_SECONDS = int(os.environ.get("POPSCOPE_PATIENCE_MS", "120000")) / 1000


def _address_of(server: "subprocess.Popen[bytes]", runtime: Path) -> str:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline and server.poll() is None:
        for file in runtime.glob("jpserver-*.json"):
            with contextlib.suppress(json.JSONDecodeError):
                return str(json.loads(file.read_text())["url"])
        time.sleep(0.1)
    raise RuntimeError("JupyterLab did not start")


@contextlib.contextmanager
def notebook_with(cells: list[str], folder: Path) -> Iterator[Page]:
    """Opens a notebook of these `cells`, once its kernel is ready. All of Jupyter's files stay in the `folder`."""
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    content: list[dict[str, object]] = [
        {"cell_type": "code", "source": cell, "id": f"c{place}", "metadata": {}, "outputs": [], "execution_count": None}
        for place, cell in enumerate(cells)
    ]
    notebook = {"cells": content, "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5}
    (folder / "live.ipynb").write_text(json.dumps(notebook))
    token = secrets.token_hex()
    homes = {f"JUPYTER_{kind}_DIR": str(folder / kind.lower()) for kind in ("CONFIG", "DATA", "RUNTIME")}
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", f"--IdentityProvider.token={token}"),
        # It would otherwise ask other hosts for news, updates and extensions.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    server = subprocess.Popen([sys.executable, "-m", "jupyterlab", *options], cwd=folder, env=os.environ | homes)
    try:
        address = _address_of(server, folder / "runtime")
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=os.environ.get("CHROMIUM") or shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1600, "height": 1200})
            page.set_default_timeout(1000 * PATIENCE_SECONDS)
            expect.set_options(timeout=1000 * PATIENCE_SECONDS)
            page.goto(f"{address}lab/tree/live.ipynb?token={token}")
            expect(page.locator("#jp-main-statusbar")).to_contain_text("| Idle")
            yield page
    finally:
        server.terminate()
        server.wait()


def run_cell(page: Page, place: int) -> Locator:
    """Runs the cell at this `place` from 0, and gives its output once it has ended."""
    cell = page.locator(".jp-CodeCell").nth(place)
    prompt = cell.locator(".jp-InputPrompt")
    before = prompt.inner_text()
    cell.locator(".cm-content").click()
    page.keyboard.press("Control+Enter")
    expect(prompt).not_to_have_text(before)
    expect(prompt).not_to_contain_text("*")
    return cell.locator(".jp-OutputArea")
