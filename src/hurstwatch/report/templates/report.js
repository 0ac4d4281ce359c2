// Unpacks the data, and keeps each open part in step with the vintage picked. A part is drawn only while it is open.

const PARTS = { relations: relationsPart, map: mapPart, hurst: hurstPart, quality: qualityPart };

async function unpack() {
  const bytes = Uint8Array.from(atob(byId("data").textContent), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

unpack().then(async (data) => {
  STEP = data.step;
  for (const key of ["levels", "titles", "groups"]) data[key] = new Map(Object.entries(data[key]));
  const months = column(data.vintages, "vintage");
  byId("vintage").append(...months.map((month) => new Option(month)).reverse());
  byId("slider").max = months.length - 1;
  const parts = new Map(Object.entries(PARTS).map(([id, build]) => [byId(id), build(data, pick)]));

  // One drawing at a time, since Plotly's are asynchronous. A failed one is reported, and holds up no other.
  let queue = Promise.resolve(), waiting = 0;
  function refresh(element, withHistory) {
    delete document.body.dataset.ready;
    waiting += 1;
    queue = queue.then(async () => {
      if (!element.open || !parts.get(element)) return;
      if (withHistory) await parts.get(element).showHistory();
      await parts.get(element).showVintage(byId("vintage").value);
    }).catch(reportError).then(() => {
      if (!(waiting -= 1)) document.body.dataset.ready = "true";
    });
  }

  function pick(month, withHistory = false) {
    if (!months.includes(month)) return;
    byId("vintage").value = month;
    byId("slider").value = months.indexOf(month);
    for (const label of document.querySelectorAll(".picked")) label.textContent = month;
    for (const element of parts.keys()) refresh(element, withHistory);
  }

  for (const element of parts.keys()) element.ontoggle = element.onchange = () => refresh(element, true);
  narrow.onchange = () => pick(byId("vintage").value, true);
  byId("vintage").onchange = () => pick(byId("vintage").value);
  byId("slider").oninput = () => { byId("vintage").value = months[byId("slider").value]; };
  byId("slider").onchange = () => pick(months[byId("slider").value]);
  pick(months.at(-1), true);
});
