// The Hurst distributions: the sectors side by side, and one study in depth.

function band(rows, low, high) {
  if (rows[0][low] === null) return [];
  const edge = (key) => ({ ...line(rows, key, "90% interval", { width: 0 }), showlegend: false });
  return [edge(low), { ...edge(high), fill: "tonexty", fillcolor: PALE, showlegend: true }];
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

function sectorChart(rows, limits) {
  const edge = (share) => ({ x: column(rows, "vintage"), mode: "lines", line: { width: 0 }, hoverinfo: "skip",
    y: rows.map(({ exponents }) => exponents[Math.round(share * (exponents.length - 1))]) });
  const bands = [[0, 1], [0.25, 0.75]].flatMap(([low, high]) => [edge(low), { ...edge(high), fill: "tonexty", fillcolor: PALE }]);
  const [traces, layout] = timeline(rows, [...bands, line(rows, "mean_exponent", "mean")], { range: limits, dtick: 0.5 });
  return [traces, { ...layout, shapes: [], showlegend: false, height: 210, margin: { l: 30, r: 6, t: 6, b: 24 } }];
}

function sectorExponentsChart(sectors, month) {
  const rows = sectors.flatMap(({ sector, rows: own }) =>
    own.filter((row) => row.vintage === month).map((row) => ({ ...row, name: plain(sector) })));
  if (!rows.length) return null;
  rows.sort((a, b) => a.mean_exponent - b.mean_exponent);
  const dots = { x: rows.flatMap((row) => row.exponents), y: rows.flatMap((row) => row.exponents.map(() => row.name)),
    name: "exponent", mode: "markers", marker: { color: BLUE, opacity: 0.45, size: 8 } };
  const means = { x: column(rows, "mean_exponent"), y: column(rows, "name"), name: "mean", mode: "markers",
    marker: { symbol: "diamond", size: 11, color: RED } };
  return [[dots, means], { showlegend: false, height: 90 + 26 * rows.length, shapes: [vertical(0.5, GREY, "dash")],
    xaxis: { title: { text: "Hurst exponent" }, zeroline: false }, yaxis: { type: "category" } }];
}

function showSectors(sectors) {
  const lasting = sectors.filter(({ rows }) => rows.length > 1);
  const ends = lasting.flatMap(({ rows }) => rows.flatMap(({ exponents }) => [exponents[0], exponents.at(-1)]));
  const limits = [Math.min(...ends) - 0.05, Math.max(...ends) + 0.15];
  const charts = lasting.map(() => make("div", { className: "chart" }));
  for (const chart of byId("sector-charts").querySelectorAll(".chart")) Plotly.purge(chart);
  byId("sector-charts").replaceChildren(...lasting.map(({ sector, rows }, i) => make("figure", {},
    make("h4", {}, sector, " ", make("small", {}, `${rows.at(-1).n_series} series, mean ${exponent(rows.at(-1).mean_exponent)}`)), charts[i])));
  return Promise.all(lasting.map(({ rows }, i) => plot(charts[i], sectorChart(rows, limits))));
}

function describeEstimate(row) {
  if (!row?.modes) return `This study has no estimate for this vintage. ${row?.skipped ?? ""}`;
  const modes = row.modes.map(([hurst, share]) => `${exponent(hurst)} (${Math.round(100 * share)}%)`);
  return [
    `${row.n_series} series over ${row.n_months} ${rowUnit()}. Modes, with their shares of the exponents: ${modes.join(", ")}.`,
    row.count_doubt ? `For one mode against several, p = ${row.p_value.toPrecision(2)}. ${row.count_doubt}` : "",
    row.suspects ? `The panel holds suspect values, in ${row.suspects.join(", ")}.` : "",
  ].join(" ");
}

function hurstPart({ studies }, pick) {
  const listEstimates = (study) => study.rows.filter((row) => row.modes);
  const estimated = studies.filter((study) => listEstimates(study).length);
  const sectors = estimated.filter((study) => study.sector).map((study) => ({ ...study, rows: listEstimates(study) }));
  byId("sectors").hidden = !sectors.length;
  byId("estimated").hidden = !estimated.length;
  byId("hurst-study").append(...estimated.map(({ name }) => new Option(name, name)));
  const chosen = () => estimated[byId("hurst-study").selectedIndex];
  const figuresOf = (charts, records) => Object.entries(charts).map(([id, chart]) => [id, records && chart(records)]);

  function showHistory() {
    const rows = listEstimates(chosen());
    return Promise.all([showSectors(sectors), draw(figuresOf(STUDY_CHARTS, rows.length > 1 && rows), pick)]);
  }

  function showVintage(month) {
    const row = chosen().rows.find((candidate) => candidate.vintage === month);
    byId("facts").textContent = describeEstimate(row);
    return draw([["sector-exponents", sectorExponentsChart(sectors, month)], ...figuresOf(VINTAGE_CHARTS, row?.modes && row)]);
  }

  return estimated.length ? { showHistory, showVintage } : null;
}
