/** The HTML report's style and script. Neither holds anything from the project. */

export const STYLE = `
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --text: #1b2230; --soft: #586174; --line: #d9dde5;
  --wire: #8791a3; --accent: #1d5bd6; --tint: #eaf0fd; --warn: #8a4a00; --warn-tint: #fff0d6; }
@media (prefers-color-scheme: dark) {
  :root { --page: #11151c; --card: #1a202a; --text: #e4e8ef; --soft: #9ba5b7; --line: #323b4a;
    --wire: #727e93; --accent: #8ab4ff; --tint: #212f4a; --warn: #ffc773; --warn-tint: #3d2e14; }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
html { scroll-padding-top: 4.5rem; }
body { max-width: 76rem; margin: 0 auto; padding: 1.5rem 1rem 4rem; background: var(--page); color: var(--text);
  font: 15px/1.5 system-ui, sans-serif; }
h1 { margin: 0; font-size: 1.6rem; }
h2 { margin: 1.6rem 0 0.6rem; font-size: 1.15rem; }
h3 { margin: 1.2rem 0 0.3rem; color: var(--soft); font-size: 0.78rem; letter-spacing: 0.05em; text-transform: uppercase; }
p { margin: 0.3rem 0; }
a { color: var(--accent); }
code, pre { font: 0.84rem/1.45 ui-monospace, "Cascadia Mono", "DejaVu Sans Mono", monospace; }
pre { margin: 0.3rem 0 0.6rem; padding: 0.7rem; border-radius: 6px; background: var(--page); overflow-x: auto; }
.soft, figcaption, ::placeholder { color: var(--soft); }
.filter { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: 0.4rem 1rem; align-items: center;
  padding: 0.7rem 0; background: var(--page); }
input[type="search"] { flex: 1 1 16rem; padding: 0.45rem 0.7rem; border: 1px solid var(--wire); border-radius: 6px;
  background: var(--card); color: inherit; font: inherit; }
.card { margin: 0 0 0.5rem; padding: 0.55rem 1rem; border: 1px solid var(--line); border-radius: 8px; background: var(--card); }
.card:target { border-color: var(--accent); }
summary { cursor: pointer; overflow-wrap: anywhere; }
summary > * { margin-right: 0.5rem; }
.tag { display: inline-block; padding: 0 0.5rem; border-radius: 1rem; background: var(--tint); color: var(--accent); font-size: 0.8rem; }
.tag.warn { background: var(--warn-tint); color: var(--warn); }
.scroll { overflow-x: auto; }
table { width: 100%; min-width: 40rem; border-collapse: collapse; table-layout: fixed; }
th, td { padding: 0.3rem 0.8rem 0.3rem 0; text-align: left; vertical-align: baseline; overflow-wrap: anywhere; }
th { color: var(--soft); font-size: 0.84rem; font-weight: 500; }
td { border-top: 1px solid var(--line); }
.queries th:first-child { width: 44%; }
figure { margin: 0; }
figure .scroll { max-height: 72vh; padding: 0 0.6rem; overflow-y: auto; }
figcaption { padding-top: 0.4rem; font-size: 0.84rem; }
svg { display: block; max-width: 100%; margin: 0 auto; overflow: visible; }
svg.many { min-width: 56rem; }
svg text { fill: var(--text); font-size: 14px; text-anchor: middle; dominant-baseline: central; }
svg.many text { font-size: 12px; }
svg rect { fill: var(--tint); stroke: var(--wire); }
svg a { text-decoration: none; }
marker path { fill: var(--wire); }
path.arrow { fill: none; stroke: var(--wire); stroke-width: 1.2; marker-end: url(#head); }
path.dashed { stroke-dasharray: 5 4; }
svg text.arrow { fill: var(--soft); font-size: 12px; stroke: var(--card); stroke-width: 5; stroke-linejoin: round;
  paint-order: stroke; pointer-events: none; }
svg.many path.arrow:not(.near) { opacity: 0.85; }
svg.many text.arrow:not(.near) { display: none; }
svg path.near { stroke: var(--accent); stroke-width: 2; }
svg .near rect { stroke: var(--accent); stroke-width: 2; }
svg.pointing :is(a, .arrow):not(.near), svg .out:not(.near) { opacity: 0.35 !important; }
`;

export const SCRIPT = `
const all = (selector) => [...document.querySelectorAll(selector)];
const [search, scans, count] = ["search", "scans", "count"].map((id) => document.getElementById(id));
const [cards, boxes, arrows] = [all("details[data-words]"), all("svg a"), all("svg .arrow")];

function filter() {
  const words = search.value.toLowerCase().split(/\\s+/);
  const matches = ({ dataset }) => words.every((word) => dataset.words.includes(word)) && (!scans.checked || dataset.scans > 0);
  const shown = new Set(cards.filter(matches).map(({ id }) => id));
  for (const card of cards) card.hidden = !shown.has(card.id);
  for (const box of boxes) box.classList.toggle("out", !shown.has(box.dataset.model));
  for (const arrow of arrows) arrow.classList.toggle("out", !shown.has(arrow.dataset.from) || !shown.has(arrow.dataset.to));
  count.textContent = shown.size + " of " + cards.length + " shown";
  document.getElementById("none").hidden = shown.size > 0 || cards.length === 0;
  if (shown.size === 1) document.getElementById([...shown][0]).open = true;
  // While there is a filter, a large diagram would push the result off the screen.
  const large = document.querySelector("details:has(svg.many)");
  if (large) large.open = shown.size === cards.length;
}

function point(id) {
  const near = new Set([id]);
  for (const { classList, dataset } of arrows)
    if (classList.toggle("near", dataset.from === id || dataset.to === id)) near.add(dataset.from).add(dataset.to);
  for (const box of boxes) box.classList.toggle("near", near.has(box.dataset.model));
  boxes[0].parentNode.classList.toggle("pointing", id !== undefined);
}

function reveal(id) {
  const card = cards.find((candidate) => candidate.id === id);
  if (!card) return;
  if (card.hidden) {
    search.value = "";
    scans.checked = false;
    filter();
  }
  card.open = true;
}

for (const box of boxes) {
  for (const type of ["pointerenter", "focus"]) box.addEventListener(type, () => point(box.dataset.model));
  for (const type of ["pointerleave", "blur"]) box.addEventListener(type, () => point());
}
addEventListener("input", filter);
addEventListener("click", ({ target }) => reveal(target.closest("a")?.getAttribute("href").slice(1)));
document.querySelector(".filter").hidden = false;
filter();
reveal(location.hash.slice(1));
`;
