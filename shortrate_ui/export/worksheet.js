for (const chart of document.querySelectorAll(".chart")) {
  const { data, layout } = JSON.parse(chart.nextElementSibling.textContent);
  Object.assign(layout, { width: 620, height: 280, font: { color: "#23262d", size: 12 } });
  Plotly.newPlot(chart, data, layout, { staticPlot: true });
}
