// Streamlit makes a new chart for each change. It has Plotly draw it hidden, with no width, and
// again once it is measured, and each drawing repeats if the labels outgrow the margins.
// This brings that down to one drawing. Without it the charts are the same, only slower.
// It also fits a surface to a narrow screen, which the server cannot know of.
if (!window.shortRatePlots) {
  window.shortRatePlots = true;

  // Plotly adds keys of its own to a figure, which start with an underscore.
  const text = (value) => JSON.stringify(value, (key, item) => (key[0] === "_" ? undefined : item));
  const content = (data, { width, margin, ...rest }) => width + text([data, rest]);

  // A chart starts with the margins that its forerunner ended with, which also holds it still.
  const margins = new Map();
  const kind = (data, { width, height, xaxis, yaxis, sliders }) => {
    const names = data.map((trace) => trace.name?.replace(/[-−\d.,]+/g, ""));
    return text([width, height, xaxis?.title, yaxis?.title, sliders?.length, names]);
  };

  // Plotly fits a surface to the height alone, so on a phone the camera steps back.
  const fitted = (figure) => {
    const { scene, height } = figure.layout;
    const back = Math.max((1.75 * height) / innerWidth, 1) || 1;
    const { x, y, z } = scene.camera.eye;
    const camera = { ...scene.camera, eye: { x: x * back, y: y * back, z: z * back } };
    return { ...figure, layout: { ...figure.layout, meta: "fitted", scene: { ...scene, camera } } };
  };

  const quicken = (Plotly) => {
    const { react } = Plotly;
    const drawn = new WeakMap();
    Plotly.react = async (chart, figure, ...more) => {
      if (figure?.layout?.scene?.camera?.eye && figure.layout.meta !== "fitted") figure = fitted(figure);
      if (!figure?.layout?.xaxis || !chart.closest?.(".stPlotlyChart")) return react(chart, figure, ...more);
      const { data, config } = figure;
      const width = figure.layout.width ?? (chart.parentElement.getBoundingClientRect().width || undefined);
      const layout = { ...figure.layout, width };
      const given = content(data, layout);
      const last = drawn.get(chart) ?? { margin: layout.margin };
      if (last.config === config && (given === last.given || given === content(chart.data, chart.layout))) {
        return chart;
      }
      drawn.set(chart, { margin: last.margin, given, config });
      const key = kind(data, layout);
      layout.margin = margins.get(key) ?? last.margin;
      await react(chart, { ...figure, layout });
      if (width && chart._fullLayout) {
        const { l, r, t, b } = chart._fullLayout._size;
        margins.set(key, { l, r, t, b });
        chart.style.visibility = "";
      }
      return chart;
    };
    return Plotly;
  };

  // Streamlit loads Plotly with the first chart, which may be before this script or after it.
  let library = window.Plotly && quicken(window.Plotly);
  Object.defineProperty(window, "Plotly", {
    get: () => library,
    set: (loaded) => (library = loaded === library ? loaded : quicken(loaded)),
  });
  for (const chart of document.querySelectorAll(".js-plotly-plot")) {
    if (!chart.layout?.scene?.camera?.eye) continue;
    const { meta, scene } = fitted(chart).layout;
    library.relayout(chart, { meta, "scene.camera": scene.camera });
  }
}
