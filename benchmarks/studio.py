"""Times the studio in Chromium: the curves under a drag, and the proof after it."""

import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright

CENTRODE = Path(sys.executable).with_name("centrode")
DRAGS = {
    "elliptic": '[data-key="gears.0.curve.e"] input[type=range]',
    "comb": '[data-key="gears.0.curve.b"] input[type=range]',
    "knife": '.handle[aria-label="Window 1, stop"] .grip',
}
WATCH = """() => {
  const noted = (name, selector) => {
    const times = (window[name] = []);
    const note = () => times.push(performance.now());
    new MutationObserver(note).observe(document.querySelector(selector), { childList: true });
  };
  noted("sketches", "#player .sketch");
  noted("scenes", "#player .bodies");
  addEventListener("pointerup", () => { window.released = performance.now(); }, true);
}"""
SECONDS, MOVES_A_SECOND, DRAGS_TIMED = 1, 60, 5


def settle(page: Page) -> None:
    page.wait_for_selector("#status:not(:has-text('Proving'))", state="attached")


def drag(page: Page, selector: str) -> tuple[float, float]:
    """Curves a second, and the seconds from letting go until the proven parts stand."""
    box = page.locator(selector).bounding_box()
    assert box
    x, y = box["x"] + box["width"] / 5, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.evaluate("() => { sketches.length = 0; }")
    start = time.perf_counter()
    for step in range(SECONDS * MOVES_A_SECOND):
        page.mouse.move(x + abs(step % 16 - 8) - 4, y)
        time.sleep(max(start + step / MOVES_A_SECOND - time.perf_counter(), 0))
    rate = page.evaluate("sketches.length") / (time.perf_counter() - start)
    page.mouse.move(x + 5, y)
    page.mouse.up()
    settle(page)
    return rate, page.evaluate("scenes.at(-1) - released") / 1000


if __name__ == "__main__":
    command = [CENTRODE, "studio", "--port", "0", "--no-browser"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server,
        sync_playwright() as playwright,
    ):
        try:
            assert server.stdout is not None
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
            )
            page = browser.new_page(viewport={"width": 1280, "height": 720})
            page.goto(next(word for word in server.stdout.readline().split() if "://" in word))
            page.wait_for_load_state("networkidle", timeout=120_000)
            page.evaluate(WATCH)
            print("| Sample | Curves a second | Proof |\n|---|---|---|")
            for sample, selector in DRAGS.items():
                page.click(f'[data-sample="{sample}"]')
                page.wait_for_selector(selector)
                settle(page)
                rates, waits = zip(*(drag(page, selector) for _ in range(DRAGS_TIMED)), strict=True)
                print(f"| `{sample}` | {median(rates):.0f} | {median(waits):.2f} s |", flush=True)
                page.click("#show-gallery")
            print("Targets: 30 a second, and 0.2 s for a pair.")
        finally:
            server.terminate()
