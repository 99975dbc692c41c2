// Runs inside the measured page, so that no time includes the trip to and from Playwright.
window.stopwatch = (() => {
  // Streamlit hides a new chart until it has measured it.
  const charts = () => [...document.querySelectorAll(".js-plotly-plot")].filter(
    (chart) => chart._fullData?.length && chart.querySelector(".main-svg")
      && chart.style.visibility !== "hidden" && chart.style.display !== "none");
  // Plotly adds keys of its own to the data, which start with an underscore.
  const text = (data) => JSON.stringify(data, (key, value) => key[0] === "_" ? undefined : value);
  const nextFrame = () => new Promise(requestAnimationFrame);

  // When the frame that is being made reaches the screen. Chromium reports that for a marked text.
  // A timer would leave out the drawing of the pixels, and take in whatever script runs next.
  const painted = () => new Promise((resolve) => {
    const mark = Object.assign(document.createElement("div"), { textContent: "." });
    mark.setAttribute("elementtiming", "stopwatch");
    mark.style = "position: fixed; right: 0; bottom: 0; z-index: 9999999";
    new PerformanceObserver((list, observer) => {
      observer.disconnect();
      mark.remove();
      resolve(list.getEntries()[0].renderTime);
    }).observe({ type: "element" });
    document.body.append(mark);
  });

  let pressed;
  addEventListener("keydown", (event) => { pressed = event.timeStamp; }, true);

  async function until(condition) {
    const deadline = performance.now() + 90000;
    do {
      await nextFrame();
      if (performance.now() > deadline) throw new Error("No new chart was drawn.");
    } while (!condition());
    return painted();
  }

  return {
    // In seconds since 1970.
    firstChart: async () => (performance.timeOrigin + await until(() => charts().length)) / 1000,

    // `redrawn` becomes the seconds from the last press until a chart with new data is painted.
    awaitRedraw() {
      const seen = new WeakSet(charts().map((chart) => chart.data));
      const before = new Set(charts().map((chart) => text(chart.data)));
      const isNew = ({ data }) => !seen.has(data) && seen.add(data) && !before.has(text(data));
      this.redrawn = until(() => charts().some(isNew))
        .then((time) => (time - pressed) / 1000);
    },

    // `shown` gains the time of each screen refresh at which the chart has another frame.
    async countFrames(chart) {
      this.shown = [];
      for (let last = chart._fullLayout._currentFrame; chart.isConnected; await nextFrame()) {
        if (chart._fullLayout._currentFrame !== last) this.shown.push(performance.now() / 1000);
        last = chart._fullLayout._currentFrame;
      }
    },
  };
})();
