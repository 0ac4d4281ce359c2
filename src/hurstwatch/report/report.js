// Unpacks the data and keeps the page in step with the chosen study and vintage.

const byId = (id) => document.getElementById(id);

async function unpack() {
  const bytes = Uint8Array.from(atob(byId("data").textContent), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

function fillTable(id, rows) {
  byId(id).replaceChildren();
  for (const cells of rows) {
    const row = byId(id).insertRow();
    for (const cell of cells) row.insertCell().textContent = cell ?? "";
  }
}

async function draw(id, figure, note, onPick) {
  byId(`${id}-note`).textContent = figure ? note : "There is nothing to show for this choice.";
  if (!figure) return Plotly.purge(id);
  const [traces, layout] = figure;
  const axis = (own) => ({ automargin: true, gridcolor: "#edf0f4", zerolinecolor: "#d5dbe2", ...own });
  const chart = await Plotly.newPlot(id, traces, {
    height: 330, margin: { l: 48, r: 8, t: 34, b: 36 }, font: { family: "system-ui, sans-serif", size: 12 },
    hovermode: "closest", showlegend: true, legend: { orientation: "h", y: 1, yanchor: "bottom", traceorder: "normal" },
    ...layout, xaxis: axis(layout.xaxis), yaxis: axis(layout.yaxis),
  }, { responsive: true, displaylogo: false, modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]] });
  if (onPick) chart.on("plotly_click", (event) => onPick(String(event.points[0].x).slice(0, 7)));
}

unpack().then(async ({ studies, vintages }) => {
  const names = studies.map((rows) => rows[0].study), months = column(vintages, "vintage");
  byId("study").append(...names.map((name) => new Option(name, name, false, name === "robust")));
  byId("vintage").append(...months.map((month) => new Option(month)).reverse());
  byId("slider").max = months.length - 1;
  const rowsOf = (name) => studies[names.indexOf(name)] ?? [];

  // Each built-in study borrows the charts that only the other's method has.
  const twinOf = (name) => new Map([["paper", "robust"], ["robust", "paper"]]).get(name);
  const drawAll = (charts, select, onPick) => Promise.all(Object.entries(charts).map(([id, make]) => {
    const name = byId("study").value, figureOf = (study) => (select(study) ? make(select(study)) : null);
    const own = figureOf(name);
    return draw(id, own ?? figureOf(twinOf(name)), own ? "" : `From study “${twinOf(name)}”.`, onPick);
  }));

  function showVintage(month) {
    const index = months.indexOf(month), vintage = vintages[index];
    if (!vintage) return;
    byId("vintage").value = month;
    byId("slider").value = index;
    for (const label of document.querySelectorAll(".picked")) label.textContent = month;
    const find = (name) => rowsOf(name).find((row) => row.vintage === month);
    const row = find(byId("study").value);
    byId("facts").textContent = !row ? "This study has no estimate for this vintage." : [
      `${row.n_series} series over ${row.n_months} months.`,
      `Modes: ${row.modes.map(([hurst, share]) => `${hurst.toFixed(2)} (${Math.round(100 * share)}%)`).join(", ")}.`,
      row.counts ? `p = ${row.p_value.toPrecision(2)}; resamples count `
        + `${row.counts.map(([count, share]) => `${count} in ${Math.round(100 * share)}%`).join(", ")}.` : "",
      row.left_out ? `Left out: ${row.left_out.map(([name, why]) => `${name} (${why})`).join("; ")}.` : "",
    ].join(" ");
    const inPanel = (i) => Boolean(row?.members.includes(vintage.series[i]));
    fillTable("screenings", range(vintage.series.length).sort((a, b) => inPanel(b) - inPanel(a)).map((i) =>
      [(inPanel(i) ? "● " : "") + vintage.series[i], vintage.verdicts[i], vintage.adf[i]?.toFixed(3), vintage.kpss[i]?.toFixed(3)]));
    const warnings = vintage.warnings ?? [];
    byId("provenance").textContent = `${vintage.file_name}, SHA-256 ${vintage.hash}…, passed `
      + `${vintage.n_checks - warnings.length} of ${vintage.n_checks} checks.`;
    fillTable("checks", warnings);
    return drawAll(VINTAGE_CHARTS, find);
  }

  async function showStudy() {
    await drawAll(STUDY_CHARTS, (name) => (rowsOf(name).length ? rowsOf(name) : null), showVintage);
    await showVintage(byId("vintage").value);
  }

  byId("study").onchange = showStudy;
  byId("vintage").onchange = () => showVintage(byId("vintage").value);
  byId("slider").oninput = () => showVintage(months[byId("slider").value]);
  await showStudy();
  await Promise.all(Object.entries(STORE_CHARTS).map(([id, make]) => draw(id, make(vintages), "", showVintage)));
  document.body.dataset.ready = "true";
});
