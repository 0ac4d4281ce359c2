// Unpacks the data and keeps the page in step with the chosen study and vintage.

const byId = (id) => document.getElementById(id);
const narrow = matchMedia("(max-width: 600px)");
const USUAL_ROWS = 10;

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

// The toolbar has the top margin to itself, and the legend goes below the axis.
function plot(element, [traces, layout], height = 330) {
  const axis = (own) => ({ automargin: true, ticklabelstandoff: 3, gridcolor: "#edf0f4", zerolinecolor: "#d5dbe2", ...own });
  element.style.height = `${layout.height ?? height}px`;
  return Plotly.newPlot(element, traces, {
    height, margin: { l: 60, r: 8, t: 26, b: 30 }, font: { family: "system-ui, sans-serif", size: 12 }, hovermode: "closest",
    showlegend: true, legend: { orientation: "h", x: 0, yref: "container", y: 0, yanchor: "bottom", traceorder: "normal" },
    dragmode: narrow.matches ? false : "zoom", ...layout, xaxis: axis(layout.xaxis), yaxis: axis(layout.yaxis),
  }, { responsive: true, displaylogo: false, modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]] });
}

// All figures are shown or hidden before any is drawn, since that decides how wide the others are.
async function draw(figures, onPick) {
  for (const [id, figure] of figures) byId(id).closest("figure").hidden = !figure;
  await Promise.all(figures.map(async ([id, figure]) => {
    if (!figure) return Plotly.purge(id);
    const chart = await plot(byId(id), figure);
    if (onPick) chart.on("plotly_click", (event) => onPick(String(event.points[0].x).slice(0, 7)));
  }));
}

function describeTest(study, row) {
  if (!study.is_tested) return `Study “${study.name}” is not tested for cointegration. Choose another above.`;
  if (!row?.test) return `There is no test for this vintage. ${row?.untested ?? row?.skipped ?? "The next run adds it."}`;
  const count = row.relations?.length ?? 0;
  return `${count || "No"} relation${count > 1 ? "s" : ""} among ${row.n_series} series${study.in_logs ? " in logs" : ""}, `
    + `${rowLabel(row.first_month)} to ${rowLabel(row.last_month)} (p = ${brief(row.test.p_value, 2)}). `
    + (count ? "The series wander; the combination beside them should keep coming back to the dashed line." : "")
    + (row.left_out ? ` Left out: ${row.left_out.map(([name, why]) => `${name} (${why})`).join("; ")}.` : "");
}

function describeEstimate(row) {
  if (!row?.modes) return `This study has no estimate for this vintage. ${row?.skipped ?? ""}`;
  const percent = (share) => `${Math.round(100 * share)}%`;
  return [
    `${row.n_series} series over ${row.n_months} ${rowUnit()}.`,
    `Modes: ${row.modes.map(([hurst, share]) => `${hurst.toFixed(2)} (${percent(share)})`).join(", ")}.`,
    row.counts ? `p = ${row.p_value.toPrecision(2)}; resamples count `
      + `${row.counts.map(([count, share]) => `${count} in ${percent(share)}`).join(", ")}.` : "",
    row.suspects ? `The panel holds suspect values, in ${row.suspects.join(", ")}.` : "",
  ].join(" ");
}

function showDoubts(row) {
  const doubts = [...(row?.suspects ? [`The panel holds suspect values, in ${row.suspects.join(", ")}.`] : []),
    ...(row?.test?.warnings ?? [])];
  byId("doubts").replaceChildren(...doubts.map((textContent) =>
    Object.assign(document.createElement("p"), { className: "banner", textContent })));
}

function showRelations(study, row, levels, titles) {
  for (const chart of byId("cards").querySelectorAll(".chart")) Plotly.purge(chart);
  byId("cards").replaceChildren();
  if (!row?.test) return;
  const isLogged = (name) => study.in_logs || Boolean(row.logged?.includes(name));
  const read = (name, when) => readSeries(levels.get(name), when, isLogged(name));
  const months = listRows(row).map(monthLabel);

  function addCard(relation, standing, weights, remark) {
    const logged = relation.series.filter(isLogged), inLogs = logged.length === relation.series.length;
    const card = byId("cards").appendChild(byId("card").content.firstElementChild.cloneNode(true));
    card.querySelector(".badge").textContent = standing;
    card.querySelector(".badge").dataset.standing = standing;
    card.querySelector(".formula").textContent = relation.formula
      + (inLogs ? ", in logs" : logged.length ? `, with ${logged.join(", ")} in logs` : "");
    card.querySelector(".titles").textContent = relation.series.filter((name) => titles.has(name))
      .map((name) => `${name}: ${titles.get(name)}`).join(" · ");
    card.querySelector(".aside").textContent = remark;
    const columns = relation.series.map((name) => read(name, row));
    const [left, right] = card.querySelectorAll(".chart");
    return Promise.all([plot(left, seriesChart(relation.series, columns, months, inLogs), 260),
      plot(right, combinationChart(relation, weights, columns, months, inLogs), 260)]);
  }

  return Promise.all([
    ...(row.relations ?? []).map((relation) =>
      addCard(relation, grade(relation), column(relation.terms, 0), describeRelation(relation, row))),
    ...listLost(study, row).map(({ relation, then }) => addCard(relation, "not found", carryWeights(relation, then, row, read),
      `It was last firm in vintage ${then.vintage}. The weights of that vintage are drawn on this vintage's data.`)),
  ]);
}

function showSeries(vintage, row, titles) {
  const place = (i) => row?.members?.indexOf(vintage.series[i]) ?? -1;
  fillTable("screenings", range(vintage.series.length).sort((a, b) => (place(b) >= 0) - (place(a) >= 0)).map((i) => [
    (place(i) >= 0 ? "●\u00a0" : "") + vintage.series[i], titles.get(vintage.series[i]),
    exponent(row?.own_d?.[place(i)] ?? null), vintage.verdicts[i], vintage.adf[i]?.toFixed(3), vintage.kpss[i]?.toFixed(3)]));
}

function showChecks(vintage, titles) {
  const warnings = vintage.warnings ?? [], suspects = vintage.suspects ?? [];
  byId("provenance").textContent = `${vintage.file_name}, SHA-256 ${vintage.hash}…, passed `
    + `${vintage.n_checks - warnings.length} of ${vintage.n_checks} checks.`;
  const label = (name) => (titles.has(name) ? `${titles.get(name)} (${name})` : name);
  fillTable("checks", [...suspects.map(([name, kind, reason]) => [`suspect: ${kind}`, `${label(name)}: ${reason}`]), ...warnings]);
}

unpack().then(async (data) => {
  STEP = data.step;
  const { studies, vintages } = data, months = column(vintages, "vintage");
  const [levels, titles] = [data.levels, data.titles].map((byName) => new Map(Object.entries(byName)));
  byId("study").append(...studies.map(({ name }) => new Option(name, name, false, name === byId("study").dataset.first)));
  byId("vintage").append(...months.map((month) => new Option(month)).reverse());
  byId("slider").max = months.length - 1;
  const chosen = () => studies[byId("study").selectedIndex];
  const figuresOf = (charts, records) => Object.entries(charts).map(([id, make]) => [id, records && make(records)]);

  function markVintage(month) {
    if (byId("held").data) return Plotly.relayout("held", { shapes: [vertical(month, RED, "solid")] });
  }

  function showVintage(month) {
    const index = months.indexOf(month), study = chosen();
    if (index < 0) return;
    byId("vintage").value = month;
    byId("slider").value = index;
    for (const label of document.querySelectorAll(".picked")) label.textContent = month;
    const row = study.rows.find((candidate) => candidate.vintage === month);
    byId("verdict").textContent = describeTest(study, row);
    byId("facts").textContent = describeEstimate(row);
    showDoubts(row);
    showSeries(vintages[index], row, titles);
    showChecks(vintages[index], titles);
    return Promise.all([showRelations(study, row, levels, titles), markVintage(month),
      draw(figuresOf(VINTAGE_CHARTS, row?.modes && row))]);
  }

  async function showHeld() {
    const tested = chosen().rows.filter((row) => row.test), names = rankRelations(tested);
    const shown = byId("show-rare").checked ? names : names.slice(0, Math.max(USUAL_ROWS, tested.at(-1)?.relations?.length ?? 0));
    byId("rare").hidden = names.length <= USUAL_ROWS;
    byId("rare").querySelector("span").textContent = `Show all ${names.length} relations ever found`;
    await draw([["held", heldChart(tested, shown, titles, narrow.matches)]], showVintage);
    await markVintage(byId("vintage").value);
  }

  async function showStudy() {
    const estimates = chosen().rows.filter((row) => row.modes);
    await Promise.all([showHeld(), showVintage(byId("vintage").value),
      draw(figuresOf(STUDY_CHARTS, estimates.length > 1 && estimates), showVintage)]);
  }

  byId("study").onchange = narrow.onchange = showStudy;
  byId("show-rare").onchange = showHeld;
  byId("vintage").onchange = () => showVintage(byId("vintage").value);
  byId("slider").oninput = () => { byId("vintage").value = months[byId("slider").value]; };
  byId("slider").onchange = () => showVintage(months[byId("slider").value]);
  await showStudy();
  await draw([["troubles", troubleChart(vintages)]], showVintage);
  document.body.dataset.ready = "true";
});
