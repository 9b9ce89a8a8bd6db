"""From a slider's move to the redrawn curve, in Chromium, on the reclamation example.

The median must be under 100 ms.

A move is timed from the key press that makes it until the frame with the new curve has been painted. Every
move is to a new thickness, so each is solved afresh.
"""

import os
import shutil
import statistics
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import mudline
from tests.web.chromium import LAPTOP, running_browser, running_server
from tests.web.user import App

TARGET = 100  # ms
WARM_UP, MOVES = 10, 70
WATCH = """() => {
  const plot = document.getElementById("history");
  const outline = () => plot.querySelector(".subplot.xy .js-line").getAttribute("d");
  addEventListener("keydown", ({ timeStamp: moved }) => {
    const before = outline();
    window.redrawn = new Promise((resolve) => new MutationObserver((_, watcher) => {
      if (outline() === before) return;
      watcher.disconnect();
      // A task queued from an animation frame runs once that frame is painted.
      requestAnimationFrame(() => setTimeout(() =>
        resolve([performance.now() - moved, plot.data[0].y.at(-1)])));
    }).observe(plot, { subtree: true, childList: true, attributeFilter: ["d"] }));
  }, true);
}"""


def main():
    if not shutil.which("chromium"):
        sys.exit("chromium is not on the PATH")
    project, times = mudline.loads(mudline.example_text("reclamation")), []
    with running_server() as address, running_browser() as browser:
        page = browser.new_page(viewport=LAPTOP)
        page.goto(address)
        app = App(page)
        app.settle()
        app.press("Examples ▾")
        page.locator("#examples").get_by_role("button", name=project.title).click()
        page.get_by_role("heading", name=project.title).wait_for()
        app.settle()
        page.evaluate(WATCH)
        page.get_by_label("Drag fills.0.thickness").focus()
        for _ in range(WARM_UP + MOVES):
            page.keyboard.press("ArrowRight")
            elapsed, drawn = page.evaluate("window.redrawn")
            times.append(elapsed)
        thickness = float(page.locator('[name="fills.0.thickness"]').input_value())
    expected = mudline.run(project.replace({"fills.0.thickness": thickness})).settlement[-1]
    median, slow = statistics.median(times[WARM_UP:]), statistics.quantiles(times[WARM_UP:], n=10)[-1]
    print(
        f"Slider to curve, {MOVES} moves on {os.cpu_count()} cores: median {median:.0f} ms (target {TARGET})"
    )
    print(f"Nine in ten are within {slow:.0f} ms")
    print(f"The last curve ends at {drawn:.3f} m, and the library gives {expected:.3f} m")
    return int(median >= TARGET or abs(drawn / expected - 1) > 2e-3)


if __name__ == "__main__":
    sys.exit(main())
