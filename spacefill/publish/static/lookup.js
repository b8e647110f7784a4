// The first page. The address after "#" says what is shown. All text is set as text, never as HTML.
"use strict";

const byId = (id) => document.getElementById(id);
const settings = JSON.parse(byId("settings").textContent);
const fields = byId("ask").elements;
const MOST_FACTORS_DRAWN = 7;
let shown = null;
let latest = 0;

function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

const methodNamed = (name) => settings.methods.find((method) => method.name === name);
const address = (values) => `#${new URLSearchParams(Object.entries(values).filter(([, value]) => value))}`;
const fillList = (id, pairs) => byId(id).replaceChildren(...pairs.flatMap(([term, text]) => [make("dt", term), make("dd", text)]));
const factorNames = (p) => Array.from({ length: p }, (_, k) => `x${k + 1}`);

function tell(...paragraphs) {
  byId("message").replaceChildren(...paragraphs);
  byId("design").hidden = paragraphs.length > 0;
}

function drawProjections(points) {
  const canvas = byId("projections");
  const size = (canvas.width = canvas.height = 1100);
  const pen = canvas.getContext("2d");
  const side = Math.max(Math.min(points.length, MOST_FACTORS_DRAWN) - 1, 1);
  const [margin, gap] = [56, 14];
  const step = (size - margin) / side;
  const radius = Math.min(Math.max(step / 7 / Math.sqrt(points[0].length), 1.2), 12);
  Object.assign(pen, { font: "28px system-ui", textAlign: "center", lineWidth: 2, strokeStyle: "#c3cad4" });
  for (let row = 0; row < side; row++) {
    const vertical = Math.min(row + 1, points.length - 1);
    pen.fillStyle = "#566273";
    pen.fillText(`x${vertical + 1}`, margin / 2 - 4, (row + 0.5) * step + 8);
    pen.fillText(`x${row + 1}`, margin + (row + 0.5) * step - gap / 2, size - 20);
    pen.fillStyle = "#0b5c94";
    for (let column = 0; column <= row; column++) {
      const [left, top, inner] = [margin + column * step, row * step + 2, step - gap - 2 * radius];
      pen.strokeRect(left, top, step - gap, step - gap);
      points[column].forEach((x, run) => {
        pen.beginPath();
        pen.arc(left + radius + x * inner, top + radius + (1 - points[vertical][run]) * inner, radius, 0, 2 * Math.PI);
        pen.fill();
      });
    }
  }
  const part = points.length > MOST_FACTORS_DRAWN ? `the first ${MOST_FACTORS_DRAWN} factors` : "factors";
  byId("caption").textContent = `The runs, seen in each pair of ${part}.`;
}

function layOutFactors(p) {
  const rows = byId("factors");
  while (rows.children.length > p) rows.lastChild.remove();
  for (const name of factorNames(p).slice(rows.children.length)) {
    const row = byId("factor").content.firstElementChild.cloneNode(true);
    row.querySelector("[name=name]").value = name;
    row.querySelector("select").addEventListener("change", ({ target }) => {
      for (const label of row.querySelectorAll(".bound, .values")) label.hidden = label.matches(".bound") === (target.value === "list");
    });
    rows.append(row);
  }
}

function repeatsNote(columns) {
  const runs = columns[0].length;
  const distinct = new Set(Array.from(columns[0], (_, run) => JSON.stringify(columns.map((column) => column[run])))).size;
  return distinct < runs && `Some runs coincide: only ${distinct} of the ${runs} runs are distinct.`;
}

function showDesign(id, design, method) {
  const { n, p, levels, provenance } = design;
  const columns = spacefill.unpack(design);
  shown = { id, design, columns, points: columns.map((column) => spacefill.shares(column, levels)) };
  const goal = methodNamed(method ?? design.answers[0] ?? provenance.method);
  const otherLevels = levels && levels !== n ? levels : "";
  for (const [name, value] of Object.entries({ n, p, method: goal?.name ?? fields.method.value })) fields[name].value = value;
  if (!method) fields.levels.value = otherLevels;
  const repeats = repeatsNote(columns);
  tell(...(repeats ? [make("p", repeats)] : []));
  byId("title").textContent = `${n} runs in ${p} factors, ${levels ? `${levels} levels` : "continuous"}${goal ? `: ${goal.name}` : ""}`;
  drawProjections(shown.points);
  byId("levels").hidden = byId("pairs").hidden = !levels;
  byId("link").href = address({ id });

  const scores = Object.fromEntries(settings.criteria.map(({ name }, k) => [name, design.scores[k]]));
  const leading = goal?.criterion ?? "min_l2sq";
  const standings = { [leading]: `${scores[leading]}; no published figure at this size`, ...design.standings };
  fillList("standings", Object.entries(standings).filter(([name]) => scores[name]).slice(0, method ? 1 : undefined));
  fillList("provenance", [["id", id], ...Object.entries(provenance), ["verified", design.properties || "its scores"]]);
  byId("scores").replaceChildren(...settings.criteria.filter(({ name }) => scores[name] && !name.endsWith("_pairs")).map(
    ({ name, better, definition }) => make("tr", ...[make("code", name), scores[name], better, definition].map((cell) => make("td", cell))),
  ));

  const asked = method && /^[\w-]+$/.test(method) && fields.levels.value;
  byId("python").textContent = `import spacefill\n${method ? `spacefill.lookup(${n}, ${p}, ${JSON.stringify(method)}${asked ? `, levels=${asked}` : ""})\n` : ""}spacefill.Catalog().get("${id}")`;
  byId("command").textContent = `spacefill get ${n} ${p} --id ${id}`;
  const page = location.protocol === "file:" ? "" : ` ${byId("link").href}`;
  byId("citation").textContent = `${provenance.credit ?? "spacefill"} (${provenance.date?.slice(0, 4) ?? "no date"}). Design ${id}: ${n} runs in ${p} factors. The spacefill catalog, version ${settings.version}.${page}`;
  const source = methodNamed(provenance.method)?.source;
  byId("paper").textContent = source ? `For its method, ${provenance.method}: ${source}` : "";
  layOutFactors(p);
}

async function showById(id, method, request) {
  const shard = /^[0-9a-f]{16}$/.test(id) ? await spacefill.load(`designs-${parseInt(id.slice(0, 6), 16) % settings.shards}`) : {};
  if (Object.hasOwn(shard, id)) shard[id].packed ??= await spacefill.load(`values-${id}`);
  if (request !== latest) return;
  if (Object.hasOwn(shard, id)) showDesign(id, shard[id], method);
  else tell(make("p", `This catalog has no design with the id ${id}.`));
}

async function showBySize(asked, request) {
  const [n, p, levels] = [asked.n, asked.p, asked.levels].map((text) => Number(text ?? 0));
  const method = methodNamed(asked.method);
  if (!method || ![n, p].every((count) => Number.isInteger(count) && count > 0)) {
    return tell(make("p", "Choose a goal, and whole numbers of runs and factors."));
  }
  for (const [name, value] of Object.entries({ n, p, levels: levels || "", method: method.name })) fields[name].value = value;
  const sizes = await spacefill.load(method.file);
  const distance = ([runs, factors, count, usual]) => Math.abs(runs - n) / n + (2 * Math.abs(factors - p)) / p + ((levels ? count === levels : usual) ? 0 : 0.2);
  const nearest = [...sizes].sort((a, b) => distance(a) - distance(b)).slice(0, 4);
  if (distance(nearest[0]) === 0) return showById(nearest[0][4], method.name, request);
  if (request !== latest) return;
  const links = nearest.map(([runs, factors, count, usual]) => Object.assign(
    make("a", `${runs} × ${factors}${usual ? "" : `, ${count} levels`}`),
    { href: address({ n: runs, p: factors, levels: usual ? "" : count, method: method.name }) },
  ));
  const command = /^[\w-]+$/.test(method.name) ? `spacefill plan ${n} ${p} --method ${method.name}${levels ? ` --levels ${levels}` : ""}` : "";
  tell(
    make("p", `There is no stored ${method.name} design of ${n} runs in ${p} factors${levels ? ` with ${levels} levels` : ""}.`),
    Object.assign(make("p", "The nearest sizes: ", ...links.flatMap((link) => [link, " "])), { className: "nearest" }),
    make("p", "Or, if such a design can exist, make it with ", Object.assign(make("a", "the library"), { href: "guide.html" }), ":"),
    make("pre", command),
  );
}

async function route() {
  const given = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  const first = settings.first && { ...settings.first, levels: settings.first.levels === settings.first.n ? 0 : settings.first.levels };
  try {
    await (given.id ? showById(given.id.toLowerCase(), undefined, ++latest) : showBySize(given.n ? given : first ?? {}, ++latest));
  } catch (error) {
    tell(make("p", error.message));
  }
}

function download(kind, names, columns) {
  const link = make("a");
  link.href = URL.createObjectURL(new Blob([spacefill.csv(names, columns)], { type: "text/csv" }));
  link.download = `${shown.id}-${kind}.csv`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function downloadRunSheet() {
  const factors = [...byId("factors").children].map((row) => Object.fromEntries([...row.querySelectorAll("[name]")].map((input) => [input.name, input.value])));
  const names = factors.map(({ name }) => name);
  const columns = factors.map((factor, k) => {
    try {
      if (names.indexOf(factor.name) < k) throw new Error("its name is given twice");
      return spacefill.scale(shown.columns[k], shown.design.levels, factor);
    } catch (error) {
      throw new Error(`Factor ${factor.name}: ${error.message}.`);
    }
  });
  download("runs", names, columns);
  const guarded = [names, ...columns].flat().find(spacefill.looksLikeFormula);
  return [
    repeatsNote(columns),
    guarded && `Text such as ${guarded} has an apostrophe before it, so that a spreadsheet does not run it.`,
  ].filter(Boolean).join(" ");
}

byId("ask").addEventListener("submit", (event) => {
  event.preventDefault();
  const next = address(Object.fromEntries(new FormData(event.target)));
  if (next === location.hash) route();
  else location.hash = next;
});
byId("sheet").addEventListener("submit", (event) => {
  event.preventDefault();
  try {
    byId("sheet-message").textContent = downloadRunSheet();
  } catch (error) {
    byId("sheet-message").textContent = error.message;
  }
});
byId("points").addEventListener("click", () => download("points", factorNames(shown.design.p), shown.points));
byId("levels").addEventListener("click", () => download("levels", factorNames(shown.design.p), shown.columns));
addEventListener("hashchange", route);
route();
