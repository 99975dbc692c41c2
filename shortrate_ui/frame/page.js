// Streamlit may run this on every page, so it installs itself once.
if (!window.shortRate) {
  const find = (selector) => document.querySelector(selector);

  window.shortRate = {
    scrollUp: () => find("[data-testid=stMain]").scrollTo({ top: 0, behavior: "smooth" }),
    shownFrame() {
      const charts = [...document.querySelectorAll(".st-key-picture .js-plotly-plot")];
      return charts.find((chart) => chart.layout?.sliders)?.layout.sliders[0].active ?? null;
    },
    async savePicture(figure, format, name) {
      const { width, height } = figure.layout;
      const scale = format === "png" ? 1.5 : 1;
      const link = document.createElement("a");
      link.href = await Plotly.toImage(figure, { format, width, height, scale });
      link.download = `${name}.${format}`;
      link.click();
    },
  };

  // A click on an equation copies it. The clipboard API is absent on a plain http:// address.
  addEventListener("click", (event) => {
    const equation = event.target.closest?.(".katex");
    if (!equation || equation.closest("button, a, label") || String(getSelection())) return;
    const latex = equation.querySelector("annotation").textContent.trim();
    const write = (copy) => {
      copy.clipboardData.setData("text/plain", latex);
      copy.preventDefault();
      copy.stopImmediatePropagation();
    };
    addEventListener("copy", write, true);
    const copied = document.execCommand("copy");
    removeEventListener("copy", write, true);
    const note = Object.assign(document.createElement("div"), { className: "copied", role: "status" });
    note.textContent = copied ? "Copied as LaTeX" : "The browser did not allow copying. Use Save.";
    document.body.append(note);
    setTimeout(() => note.remove(), 1600);
  });

  // Arrow keys and clickers step through a lesson. A control reached by Tab keeps its arrows.
  let tabbed = false;
  addEventListener("pointerdown", () => (tabbed = false), true);
  const step = (event) => {
    tabbed ||= event.key === "Tab";
    const way = { ArrowRight: "next", PageDown: "next", ArrowLeft: "previous", PageUp: "previous" };
    const button = way[event.key] && find(`.st-key-${way[event.key]}_stop button`);
    if (!button || event.ctrlKey || event.metaKey || event.altKey || find("[role=dialog]")) return;
    const within = (selector) => event.target.closest?.(selector);
    const typing = within("textarea, input:is([type=text], [type=number]), [data-testid=stDataFrame]");
    const steering = tabbed && within(".st-key-controls, [role=tablist]");
    if (event.key.startsWith("Arrow") && (typing || steering)) return;
    event.preventDefault();
    event.stopPropagation();
    if (!event.repeat) button.click();
  };
  addEventListener("keydown", step, true);

  // A lesson lives in the session, which ends with the browser tab.
  addEventListener("beforeunload", (event) => {
    if (find(".lesson-unsaved")) event.preventDefault();
  });
}
