const slides = [...document.querySelectorAll("section")];
const byId = (id) => document.getElementById(id);
let current = 0;

function show(index) {
  current = Math.min(Math.max(index, 0), slides.length - 1);
  slides.forEach((slide, i) => {
    slide.classList.toggle("current", i === current);
    slide.inert = i !== current;
  });
  location.replace(`#${current + 1}`);
}

function toggleNotes() {
  byId("notes").ariaPressed = document.body.classList.toggle("with-notes");
}

function fitWindow() {
  document.body.style.setProperty("--scale", Math.min(innerWidth / 1280, innerHeight / 720));
}

// A printed slide cannot scroll, so long tables get smaller type.
function fitText(stage) {
  for (let size = 19; size >= 8 && stage.scrollHeight > stage.clientHeight + 1; size--) {
    stage.style.fontSize = `${size}px`;
  }
}

// Every chart is drawn at the start, so that the whole deck can be printed at any time.
async function drawCharts() {
  await document.fonts.ready;
  document.querySelectorAll(".stage").forEach(fitText);
  for (const chart of document.querySelectorAll(".chart")) {
    const spec = JSON.parse(chart.nextElementSibling.textContent);
    Object.assign(spec.layout, { width: chart.clientWidth, height: chart.clientHeight });
    spec.layout.font.color = "#23262d";
    await Plotly.newPlot(chart, { ...spec, config });
  }
  document.body.classList.add("ready");
}

addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const steps = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };
  const step = { ...steps, Home: -slides.length, End: slides.length }[event.key];
  if (step) {
    event.preventDefault();
    show(current + step);
  } else if (event.key.toLowerCase() === "n") toggleNotes();
});
let resting;
addEventListener("pointermove", () => {
  document.body.classList.add("pointing");
  clearTimeout(resting);
  resting = setTimeout(() => document.body.classList.remove("pointing"), 2000);
});
addEventListener("pointerdown", () => document.body.classList.add("pointing"));
addEventListener("resize", fitWindow);
byId("previous").onclick = () => show(current - 1);
byId("next").onclick = () => show(current + 1);
byId("notes").onclick = toggleNotes;
byId("print").onclick = () => print();
byId("previous").hidden = byId("next").hidden = slides.length === 1;
byId("notes").hidden = !document.querySelector("aside");
fitWindow();
show((parseInt(location.hash.slice(1)) || 1) - 1);
drawCharts();
