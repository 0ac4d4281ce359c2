// Data quality: warnings and suspects across vintages, and one vintage's checks and series.

function fillTable(id, rows) {
  byId(id).replaceChildren();
  for (const cells of rows) {
    const row = byId(id).insertRow();
    for (const cell of cells) row.insertCell().textContent = cell ?? "";
  }
}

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

function showChecks(vintage, titles) {
  const warnings = vintage.warnings ?? [], suspects = vintage.suspects ?? [];
  byId("provenance").textContent = `${vintage.file_name}, SHA-256 ${vintage.hash}…, passed `
    + `${vintage.n_checks - warnings.length} of ${vintage.n_checks} checks.`;
  const label = (name) => (titles.has(name) ? `${titles.get(name)} (${name})` : name);
  fillTable("checks", [...suspects.map(([name, kind, reason]) => [`suspect: ${kind}`, `${label(name)}: ${reason}`]), ...warnings]);
}

// A series' d is that of the first study that tested it.
function showSeries(vintage, studies, titles) {
  const tests = studies.flatMap(({ rows }) => rows.filter((row) => row.vintage === vintage.vintage && row.own_d));
  const memories = new Map(tests.toReversed().flatMap((row) => row.members.map((name, i) => [name, row.own_d[i]])));
  fillTable("screenings", vintage.series.map((name, i) => [name, titles.get(name), exponent(memories.get(name) ?? null),
    vintage.verdicts[i], vintage.adf[i]?.toFixed(3), vintage.kpss[i]?.toFixed(3)]));
}

function qualityPart({ vintages, studies, titles }, pick) {
  return {
    showHistory: () => draw([["troubles", troubleChart(vintages)]], pick),
    showVintage(month) {
      const vintage = vintages.find((candidate) => candidate.vintage === month);
      showChecks(vintage, titles);
      showSeries(vintage, studies, titles);
    },
  };
}
