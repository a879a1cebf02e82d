"""Times the studio in Chromium: the curves under a drag, and the proof after it."""

import asyncio
import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from playwright.async_api import Page, async_playwright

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
SECONDS, MOVES_A_SECOND, DRAGS_TIMED = 2, 60, 5


async def settle(page: Page) -> None:
    await page.wait_for_selector("#status:not(:has-text('Proving'))", state="attached")


async def drag(page: Page, selector: str) -> tuple[float, float]:
    """Curves a second, and the seconds from letting go until the proven parts stand."""
    box = await page.locator(selector).bounding_box()
    assert box
    x, y = box["x"] + box["width"] / 5, box["y"] + box["height"] / 2
    await page.mouse.move(x, y)
    await page.mouse.down()
    await page.evaluate("() => { sketches.length = 0; }")
    start, moves = time.perf_counter(), []
    for step in range(SECONDS * MOVES_A_SECOND):
        # A hand does not wait until the page has taken each move, so neither may this.
        moves.append(asyncio.create_task(page.mouse.move(x + abs(step % 16 - 8) - 4, y)))
        await asyncio.sleep(start + (step + 1) / MOVES_A_SECOND - time.perf_counter())
    await asyncio.gather(*moves)
    rate = await page.evaluate("sketches.length") / (time.perf_counter() - start)
    await page.mouse.move(x + 5, y)
    await page.mouse.up()
    await settle(page)
    return rate, await page.evaluate("scenes.at(-1) - released") / 1000


async def measure(address: str) -> None:
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        page = await browser.new_page(viewport={"width": 1280, "height": 720})
        await page.goto(address)
        await page.wait_for_load_state("networkidle", timeout=120_000)
        await page.evaluate(WATCH)
        print("| Sample | Curves a second | Proof |\n|---|---|---|")
        for sample, selector in DRAGS.items():
            await page.click(f'[data-sample="{sample}"]')
            await page.wait_for_selector(selector)
            await settle(page)
            timed = [await drag(page, selector) for _ in range(DRAGS_TIMED)]
            rate, wait = map(median, zip(*timed, strict=True))
            print(f"| `{sample}` | {rate:.0f} | {wait:.2f} s |", flush=True)
            await page.click("#show-gallery")
        print("Targets: 30 a second, and 0.2 s for a pair.")


if __name__ == "__main__":
    command = [CENTRODE, "studio", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            words = server.stdout.readline().split()
            asyncio.run(measure(next(word for word in words if "://" in word)))
        finally:
            server.terminate()
