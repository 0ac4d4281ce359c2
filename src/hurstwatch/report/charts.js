// Each chart is a function from stored records to Plotly traces and layout, or to null when it would say nothing.

const BLUE = "#1f5fa8", RED = "#c0392b", ORANGE = "#d98200", GREEN = "#2a8a6b", GREY = "#b4bdc8";
const PALE = "rgba(31, 95, 168, 0.18)", INK = "#1d2733";
let STEP = 1;  // months from row to row of the data, which says so
const rowUnit = () => (STEP === 1 ? "months" : "quarters");
const MONTH_AXIS = { type: "date", hoverformat: "%Y-%m" };

// Plotly reads tags in its labels, and series and studies are named by users.
const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const wrap = (text) => plain(text).replace(/(.{1,48})(\s+|$)/g, "$1<br>");
const column = (rows, key) => rows.map((row) => row[key]);
const range = (count, first = 0) => Array.from({ length: count }, (_, i) => first + i);

function line(rows, key, name, style = {}) {
  return { x: column(rows, "vintage"), y: column(rows, key), name, mode: rows.length > 1 ? "lines" : "markers",
    line: { color: BLUE, width: 2, ...style } };
}

function band(rows, low, high) {
  if (rows[0][low] === null) return [];
  const edge = (key) => ({ ...line(rows, key, "90% interval", { width: 0 }), showlegend: false });
  return [edge(low), { ...edge(high), fill: "tonexty", fillcolor: PALE, showlegend: true }];
}

function vertical(x, color, dash) {
  return { type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { color, dash, width: 1.2 } };
}

// A chart over vintages, with the panel's changes marked.
function timeline(rows, traces, yaxis, layout = {}) {
  const changed = rows.filter((row) => row.panel_change);
  const marks = { x: column(changed, "vintage"), y: changed.map(() => 0.97), yaxis: "y2", mode: "markers",
    showlegend: false, marker: { symbol: "triangle-down", color: ORANGE, size: 8 },
    text: changed.map((row) => wrap(row.panel_change)), hovertemplate: "%{x}: %{text}<extra></extra>" };
  const shapes = [...changed.map((row) => vertical(row.vintage, ORANGE, "dot")), ...(layout.shapes ?? [])];
  return [[...traces, marks], { ...layout, shapes, yaxis, xaxis: MONTH_AXIS,
    yaxis2: { overlaying: "y", range: [0, 1], visible: false, fixedrange: true } }];
}

function splitChart(rows, measure) {
  const split = rows.filter((row) => row.changes);
  if (!split.length) return null;
  const parts = [["panel", ORANGE], ["revisions", RED], [`new ${rowUnit()}`, BLUE]];
  const totals = parts.map(([name, color], part) => {
    let total = 0;
    return line(split.map((row) => ({ vintage: row.vintage, total: total += row.changes[measure][part] })), "total", name, { color });
  });
  return timeline(rows, totals, { title: { text: "change so far" } });
}

const STUDY_CHARTS = {
  exponents(rows) {
    const ranks = range(Math.max(...column(rows, "n_series"))).map((rank) => {
      // Ranks mean something else once the panel changes, so the lines break there.
      const points = rows.flatMap((row) => [...(row.panel_change ? [{ vintage: row.vintage, h: null }] : []),
        { vintage: row.vintage, h: row.exponents[rank] ?? null }]);
      return { ...line(points, "h", `rank ${rank + 1}`, { color: GREY, width: 1 }), showlegend: false };
    });
    const traces = [...ranks, ...band(rows, "mean_low", "mean_high"), line(rows, "mean_exponent", "mean")];
    return timeline(rows, traces, { title: { text: "Hurst exponent" } });
  },
  modes(rows) {
    const dots = rows.flatMap((row) => row.modes.map(([hurst, share, low, high]) =>
      ({ vintage: row.vintage, hurst, share, low, high, count: row.n_modes })));
    const spans = dots.filter((dot) => dot.low !== null);
    const bands = { type: "bar", name: "90% interval", x: column(spans, "vintage"), base: column(spans, "low"),
      y: spans.map((dot) => dot.high - dot.low), marker: { color: PALE, line: { width: 0 } }, hoverinfo: "skip" };
    const modes = { ...line(dots, "hurst", "mode"), mode: "markers",
      marker: { color: BLUE, size: dots.map((dot) => 1.5 + 5 * dot.share), line: { width: 0 } },
      customdata: dots.map((dot) => [dot.share, dot.count]),
      hovertemplate: "%{x}: %{y}, probability %{customdata[0]}, one of %{customdata[1]}<extra></extra>" };
    return timeline(rows, [bands, modes], { title: { text: "Hurst exponent" } }, { barmode: "overlay", bargap: 0 });
  },
  spread(rows) {
    const chance = rows[0].noise_sd === null ? [] : [line(rows, "noise_sd", "by chance", { color: GREY, dash: "dash" })];
    const traces = [...band(rows, "sd_low", "sd_high"), line(rows, "exponent_sd", "spread"), ...chance];
    return timeline(rows, traces, { title: { text: "standard deviation" }, rangemode: "tozero" });
  },
  "p-value"(rows) {
    if (rows[0].p_value === null || new Set(rows.map((row) => row.p_value > row.level)).size < 2) return null;
    const traces = [line(rows, "p_value", "p-value"), line(rows, "level", "level", { color: RED, dash: "dash", width: 1 })];
    const lowest = Math.min(0.001, ...column(rows, "p_value"));
    return timeline(rows, traces, { title: { text: "p-value" }, type: "log", dtick: 1, range: [Math.log10(lowest), 0.1] });
  },
  "split-mean": (rows) => splitChart(rows, 0),
  "split-spread": (rows) => splitChart(rows, 1),
};

const VINTAGE_CHARTS = {
  histogram(row) {
    const { exponents, labels } = row;
    const cuts = range(labels.length - 1).filter((i) => labels[i] !== labels[i + 1]);
    const bars = { type: "histogram", x: exponents, name: "exponents", xbins: { size: 0.05, start: -2 },
      marker: { color: PALE, line: { color: BLUE, width: 1 } } };
    const modes = { x: column(row.modes, 0), y: row.modes.map(() => 0), name: "modes", mode: "markers",
      cliponaxis: false, marker: { symbol: "diamond", size: 12, color: RED }, customdata: column(row.modes, 1),
      hovertemplate: "mode %{x}, probability %{customdata}<extra></extra>" };
    return [[bars, modes], { shapes: cuts.map((i) => vertical((exponents[i] + exponents[i + 1]) / 2, RED, "solid")),
      xaxis: { title: { text: "Hurst exponent" } }, yaxis: { title: { text: "count" }, dtick: 1, rangemode: "nonnegative" } }];
  },
  spectra(row) {
    const p = row.n_series, octaves = range(row.spectra.length / p);
    const lines = range(p).map((rank) => ({ x: octaves.map((j) => row.finest + j), name: `rank ${rank + 1}`,
      y: octaves.map((j) => row.spectra[j * p + rank]), line: { color: BLUE, width: 1 }, marker: { size: 4 } }));
    return [lines, { showlegend: false, xaxis: { title: { text: "octave j" }, dtick: 1 },
      yaxis: { title: { text: "log₂ eigenvalue" } } }];
  },
  path(row) {
    if (!row.path) return null;
    const trace = { x: column(row.path, 0), y: column(row.path, 1), text: column(row.path, 2), name: "ICSD",
      mode: "lines+markers+text", textposition: "top center", cliponaxis: false, line: { color: GREY },
      marker: { size: 9, color: row.path.map((step) => (step[3] ? RED : BLUE)) } };
    return [[trace], { showlegend: false, xaxis: { title: { text: "ε" } }, yaxis: { title: { text: "ICSD" } } }];
  },
};

function troubleChart(vintages) {
  const dots = vintages.flatMap(({ vintage, warnings, suspects }) => [
    ...(warnings ?? []).map(([name, detail]) => ({ vintage, name: plain(name), detail, color: ORANGE })),
    ...(suspects ? [{ vintage, name: "suspect values", detail: [...new Set(column(suspects, 0))].join(", "), color: RED }] : []),
  ]);
  if (!dots.length || vintages.length < 2) return null;
  const trace = { ...line(dots, "name", "warning"), mode: "markers", marker: { color: column(dots, "color"), size: 7 },
    text: dots.map((dot) => wrap(dot.detail)), hovertemplate: "%{x}: %{text}<extra></extra>" };
  const height = 90 + 30 * new Set(column(dots, "name")).size;
  return timeline([], [trace], { type: "category", dtick: 1 }, { showlegend: false, height });
}
