// Load designs, unpack them, and scale them just as the library's Design.scale does.
"use strict";

const spacefill = (() => {
  const requests = new Map();
  const arrivals = new Map();

  function load(name) {
    if (!requests.has(name)) {
      requests.set(name, new Promise((resolve, reject) => {
        arrivals.set(name, resolve);
        const script = document.createElement("script");
        script.src = `data/${name}.js`;
        script.onerror = () => {
          requests.delete(name);
          reject(new Error("The data could not be loaded. Try again."));
        };
        document.head.append(script);
      }));
    }
    return requests.get(name);
  }

  const receive = (name, text) => arrivals.get(name)(JSON.parse(text));

  // The levels, or the points of a continuous design, as one array for each factor.
  function unpack({ n, p, levels, bits, packed }) {
    const bytes = Uint8Array.from(atob(packed) + "\0\0\0", (letter) => letter.charCodeAt(0));
    const view = new DataView(bytes.buffer);
    const value = (cell) => {
      if (bits === 64) return view.getFloat64(8 * cell);
      const number = (view.getUint32((cell * bits) >> 3) << (cell * bits) % 8) >>> (32 - bits);
      return levels ? number : number / 65535;
    };
    return Array.from({ length: p }, (_, k) => Array.from({ length: n }, (_, run) => value(run * p + k)));
  }

  const shares = (column, levels) => (levels ? column.map((level) => (level + 0.5) / levels) : column);

  function choices(column, levels, count) {
    if (!levels || count < levels) {
      const ranks = [];
      [...column.keys()].sort((a, b) => column[a] - column[b]).forEach((run, rank) => (ranks[run] = rank));
      [column, levels] = [ranks, column.length];
    }
    return column.map((level) => Number((BigInt(2 * level + 1) * BigInt(count)) / BigInt(2 * levels)));
  }

  const isNumber = (text) => /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text) && isFinite(text);

  function scale(column, levels, factor) {
    if (factor.kind === "list") {
      const words = factor.values.split(",").map((word) => word.trim());
      const options = words.every(isNumber) ? words.map(Number) : words;
      if (words.includes("") || new Set(options).size < options.length) throw new Error("its list must hold distinct values");
      return choices(column, levels, options.length).map((choice) => options[choice]);
    }
    if (!isNumber(factor.low) || !isNumber(factor.high)) throw new Error("its bounds must be numbers, such as 0.5 or 1e-4");
    const [low, high] = [Number(factor.low), Number(factor.high)];
    if (low >= high) throw new Error("its lower bound must be less than its upper bound");
    if (factor.kind === "integer") {
      if ([low, high].some((bound) => bound % 1 || Math.abs(bound) > 1e14)) throw new Error("its bounds must be whole numbers within 1e14");
      return choices(column, levels, high - low + 1).map((choice) => low + choice);
    }
    if (factor.kind === "log" && low <= 0) throw new Error("a log range must lie above zero");
    const between = factor.kind === "log"
      ? (u) => Math.exp(Math.log(low) * (1 - u) + Math.log(high) * u)
      : (u) => low * (1 - u) + high * u;
    return shares(column, levels).map((u) => (u === 0 ? low : u === 1 ? high : Math.min(Math.max(between(u), low), high)));
  }

  const looksLikeFormula = (cell) => typeof cell === "string" && /^[-=+@\t\r]/.test(cell);

  function csvCell(cell) {
    if (typeof cell === "number") return String(cell);
    const text = looksLikeFormula(cell) ? `'${cell}` : cell; // or a spreadsheet would run it
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }

  function csv(names, columns) {
    const runs = columns[0].map((_, run) => columns.map((column) => column[run]));
    const text = [names, ...runs].map((row) => `${row.map(csvCell).join(",")}\n`).join("");
    return /[^\0-\x7f]/.test(text) ? `\ufeff${text}` : text; // without the mark, Excel garbles °C
  }

  return { load, receive, unpack, shares, scale, looksLikeFormula, csv };
})();
