// Streamlit may run this on every page, so it installs itself once.
if (!window.shortRate) {
  const find = (selector) => document.querySelector(selector);

  window.shortRate = {
    scrollUp: () => find("[data-testid=stMain]").scrollTo({ top: 0, behavior: "smooth" }),
    idle: () =>
      Boolean(find("[data-test-script-state=notRunning]")) &&
      !find("[data-awaiting-answer], [data-testid=stSkeleton]"),
    loadAhead(name) {
      const streamlit = find("script[type=module][src*='static/js/']");
      if (streamlit) import(new URL(name, streamlit.src)).catch(() => {});
    },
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
    const steering = tabbed && within(".st-key-controls, [role=tablist], .js-plotly-plot");
    if (event.key.startsWith("Arrow") && (typing || steering)) return;
    event.preventDefault();
    event.stopPropagation();
    if (!event.repeat) button.click();
  };
  addEventListener("keydown", step, true);

  // What scrolls, and a chart that plays, must be within reach of the keyboard.
  let openTab;
  const reach = () => {
    // On a phone, the tab that a link opens may lie beyond the edge.
    const tab = find("[role=tab][aria-selected=true]");
    if (tab && tab !== openTab) tab.closest("[role=tablist]").scrollLeft = tab.offsetLeft - 60;
    openTab = tab;
    // The tabs share one panel, which Streamlit does not know as theirs.
    const panel = find(".st-key-panel");
    if (tab && panel) Object.assign(panel, { role: "tabpanel", ariaLabel: tab.textContent });
    const wide = ".katex-display, [data-testid=stMarkdownContainer]:has(> table), [data-testid=stCode] pre";
    for (const box of document.querySelectorAll(wide)) {
      if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
    }
    for (const box of document.querySelectorAll("[class*=-long_table]")) box.tabIndex = 0;
    for (const chart of document.querySelectorAll(".js-plotly-plot")) {
      if (!chart.layout?.sliders) continue;
      Object.assign(chart, { tabIndex: 0, role: "group" });
      chart.ariaLabel = "Animation. The arrow keys step through it, and the space bar plays it.";
    }
  };
  let pending;
  const soon = () => {
    clearTimeout(pending);
    pending = setTimeout(reach, 300);
  };
  new MutationObserver(soon).observe(document.body, { childList: true, subtree: true });
  addEventListener("resize", soon);
  addEventListener("keydown", (event) => {
    const chart = event.target;
    const slider = chart.layout?.sliders?.[0];
    const move = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (!slider || !(move || event.key === " ")) return;
    event.preventDefault();
    const [play, pause] = chart.layout.updatemenus[0].buttons;
    const playing = chart._transitionData._frameQueue?.length;
    const action = move ? slider.steps[slider.active + move] : playing ? pause : play;
    // Plotly rejects the promise of an animation that is interrupted.
    if (action) Plotly.animate(chart, ...action.args).catch(() => {});
  });

  // The sections below the fold are sent on request: see reference.py.
  let searching = false;
  addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
    searching ||= key === "F3" || ((ctrlKey || metaKey) && key?.toLowerCase() === "f");
  });
  setInterval(() => {
    const offer = find(".st-key-reference_offer");
    searching &&= Boolean(offer);
    if (!offer || !shortRate.idle()) return;
    const press = (key) => find(`.st-key-reference_${key} button`)?.click();
    const below = offer.getBoundingClientRect().top - innerHeight;
    const scrolled = find("[data-testid=stMain]").scrollTop;
    // A tall window shows them beside the controls, where they should not blink at each change.
    if (below + scrolled < 0) press("always");
    else if (find(".st-key-reference_after_chart")) press("after_chart");
    else if (searching || below < Math.min(2 * scrolled, innerHeight / 2)) press("in_sight");
  }, 250);

  // A page that is in no frame hears its own reports to a host, and takes 10 ms to reject them.
  addEventListener("message", (event) => {
    if (event.source === window && parent === window && event.data?.stCommVersion) {
      event.stopImmediatePropagation();
    }
  }, true);

  // A lesson lives in the session, which ends with the browser tab.
  addEventListener("beforeunload", (event) => {
    if (find(".lesson-unsaved")) event.preventDefault();
  });
}
