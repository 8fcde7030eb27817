/** Sent inside each page, so that the pages have no assets. The custom properties are what a style's `css` may rely on. */
export const STYLESHEET = `
:root { color-scheme: light dark; --page: #f5f6f8; --surface: #fff; --text: #1b2230; --muted: #5d6779; --line: #e0e4ea;
  --border: #8892a3; --accent: #3b4fd0; --on-accent: #fff; --good: #146c3c; --warn: #8a5300; --bad: #b8261b }
@media (prefers-color-scheme: dark) {
  :root { --page: #10131a; --surface: #191e28; --text: #e5e9f0; --muted: #9aa4b6; --line: #2b3240;
    --border: #667187; --accent: #9aa9ff; --on-accent: #10131a; --good: #6fd49a; --warn: #f0bb60; --bad: #ff9187 }
}
* { box-sizing: border-box }
html { scroll-padding: 3rem }
body { display: flex; min-height: 100vh; margin: 0; background: var(--surface); color: var(--text); accent-color: var(--accent);
  font: 0.9375rem/1.5 system-ui, -apple-system, "Segoe UI", Roboto, sans-serif }
main { flex: 1; min-width: 0; padding: 2rem 2rem 3rem; box-shadow: 0 0 0 1px var(--line); background: var(--page); overflow-wrap: break-word }
h1 { margin: 0; font-size: 1.6rem; line-height: 1.25; letter-spacing: -0.015em }
h2 { margin: 0; font-size: 1.05rem }
a { color: var(--accent); text-decoration: none; text-underline-offset: 0.2em }
a:hover, .notice a, p a { text-decoration: underline }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px }
code, .json { font: 0.85rem/1.5 ui-monospace, SFMono-Regular, Menlo, Consolas, monospace }
.muted, .hint { color: var(--muted) }
.offscreen, .skip:not(:focus) { position: absolute; width: 1px; height: 1px; min-height: 0; padding: 0; overflow: hidden; clip-path: inset(50%) }
.skip { position: absolute; z-index: 2; padding: 0.6rem 1rem; background: var(--surface) }
.card { border: 1px solid var(--line); border-radius: 0.65rem; background: var(--surface); box-shadow: 0 1px 2px #0000000d }

.sidebar { position: sticky; top: 0; display: flex; flex: none; flex-direction: column; gap: 1rem; width: 13rem; height: 100vh;
  padding: 1.5rem 0.75rem 1rem }
.brand { display: flex; align-items: center; gap: 0.6rem; padding: 0.5rem 0.75rem; color: inherit; font-size: 1.1rem; font-weight: 700 }
.brand::before { content: ""; flex: none; width: 1.1rem; height: 1.1rem; border-radius: 0.25rem;
  background: repeating-linear-gradient(var(--accent) 0 0.28rem, transparent 0 0.41rem) }
.sidebar nav { flex: 1; margin: -4px; padding: 4px; overflow: auto }
.sidebar nav a { display: block; padding: 0.45rem 0.75rem; border-radius: 0.45rem; color: inherit }
.sidebar a:hover { text-decoration: none }
.sidebar nav a:hover { background: var(--page) }
.sidebar nav a[aria-current] { background: color-mix(in srgb, var(--accent) 12%, transparent); color: var(--accent); font-weight: 600 }
.actor { margin: 0; padding: 0 0.75rem; color: var(--muted); font-size: 0.85rem; overflow-wrap: anywhere }

input, select, textarea, button, .button, ::file-selector-button { min-height: 2.4rem; padding: 0.4rem 0.7rem; border: 1px solid var(--border);
  border-radius: 0.45rem; background: var(--surface); color: inherit; font: inherit }
:is(input, select, textarea):focus-visible { outline-offset: -1px }
input[type="checkbox"] { flex: none; width: 1.1rem; height: 1.1rem; min-height: 0; margin: 0; outline-offset: 2px }
input[type="file"] { padding: 0; border: 0; color: var(--muted) }
::file-selector-button { margin-right: 0.75rem; color: var(--text); cursor: pointer }
::placeholder { color: var(--muted) }
textarea { display: block; resize: vertical }
button, .button { display: inline-flex; align-items: center; padding-inline: 1rem; font-weight: 500; white-space: nowrap; cursor: pointer }
button:hover, a.button:hover { filter: brightness(0.94); text-decoration: none }
.primary, .danger { border-color: transparent; background: var(--accent); color: var(--on-accent); font-weight: 600 }
.danger { background: var(--bad) }
.button[aria-disabled] { opacity: 0.4; cursor: default }
.badge { --tone: var(--muted); padding: 0.12rem 0.55rem; border-radius: 1rem; background: color-mix(in srgb, var(--tone) 12%, transparent);
  color: var(--tone); font-size: 0.82rem; font-weight: 600 }
.on, .persisted, .success { --tone: var(--good) }
.updated { --tone: var(--accent) }
.warning { --tone: var(--warn) }
.removed, .failure { --tone: var(--bad) }
.notice { margin: 0 0 1rem; padding: 0.7rem 1rem; border: 1px solid color-mix(in srgb, var(--tone) 45%, transparent); border-radius: 0.55rem;
  background: color-mix(in srgb, var(--tone) 9%, var(--surface)) }
.notice ul { margin: 0.25rem 0 0; padding-left: 1.25rem }
.notice a { color: inherit }
.blank { padding: 3rem 1.5rem; color: var(--muted); text-align: center }
.refusal { max-width: 32rem; margin: 15vh auto 0 }

.models { display: grid; grid-template-columns: repeat(auto-fill, minmax(14rem, 1fr)); gap: 1rem; margin: 1.5rem 0; padding: 0 }
.models li { display: flex; align-items: end; gap: 1rem; padding: 1.1rem 1.25rem }
.model { flex: 1; min-width: 0; font-weight: 600 }
.model strong { display: block; color: var(--text); font-size: 1.9rem; line-height: 1.25 }
a.model:hover { text-decoration: none }
.heading { display: flex; flex-wrap: wrap; align-items: center; gap: 0.75rem; margin-bottom: 1.25rem }
.heading > div { flex: 1 }
.heading p { margin: 0.15rem 0 0 }
.finder, .row { display: flex; align-items: center; gap: 0.5rem }
.finder, .finder input { min-width: 0 }
.finder input { flex: 1 }
.scroller { overflow-x: auto }
table { width: 100%; border-collapse: collapse }
th, td { padding: 0.6rem 1rem; text-align: left }
thead th { color: var(--muted); font-size: 0.82rem; font-weight: 600; white-space: nowrap }
thead a { color: inherit }
th[aria-sort] { color: var(--text) }
th[aria-sort] a::after { content: " ↑" }
th[aria-sort="descending"] a::after { content: " ↓" }
tbody tr { border-top: 1px solid var(--line) }
.list tbody tr:hover { background: color-mix(in srgb, var(--accent) 5%, transparent) }
.list :is(th, td) { padding-right: 0.5rem }
.list :is(th, td):last-child { padding-right: 1rem }
.list td > div { display: -webkit-box; max-width: 22rem; overflow: hidden; -webkit-box-orient: vertical; -webkit-line-clamp: 2 }
.list td > div:focus-within { display: block; overflow: visible }
.list .long > div { min-width: 9rem }
.list .key > div, .badge, .day { white-space: nowrap }
.list .key { width: 1%; font-variant-numeric: tabular-nums }
.list .name { color: inherit; font-weight: 600 }
.numeric, time { font-variant-numeric: tabular-nums }
.numeric { text-align: right }
.list .numeric > div { max-width: none }
.pager { display: flex; flex-wrap: wrap; align-items: center; gap: 0.4rem; margin-top: 1rem }
.pager .muted { flex: 1; white-space: nowrap }

.crumb { font-weight: 500 }
.record, .tabs, .timeline, .crumb ~ * { max-width: 54rem }
.crumb + h1 { margin-bottom: 1rem }
.tabs { display: flex; gap: 1.5rem; margin-bottom: 1.25rem; border-bottom: 1px solid var(--line) }
.tabs a { margin-bottom: -1px; padding: 0.5rem 0.1rem; border-bottom: 2px solid transparent; color: var(--muted); font-weight: 500 }
.tabs a:is(:hover, [aria-current]) { color: var(--text); text-decoration: none }
.tabs a[aria-current] { border-color: var(--accent) }
.record { padding: 1.5rem 1.5rem 0 }
.field { display: grid; grid-template-columns: 10rem minmax(0, 1fr); gap: 0.25rem 1.25rem; margin-bottom: 1rem }
.label { padding-top: 0.45rem; font-weight: 600 }
.label span { font-size: 0.78rem; font-weight: 400 }
.control :is(input:not([type="checkbox"]), select, textarea) { width: 100%; min-width: 0 }
.control :is([type="number"], [type="date"], [type="datetime-local"], .digits), .control > select { max-width: 18rem }
.control > [type="checkbox"] { margin-top: 0.65rem }
.control p { margin: 0.25rem 0 0; font-size: 0.85rem }
.control > :is(.row, .finder):not(:first-child) { margin-top: 0.5rem }
.row { gap: 0.5rem 1rem }
.row > a { flex: none }
.row label, .choices label { display: flex; align-items: center; gap: 0.5rem; min-width: 0; overflow-wrap: anywhere }
.choices { display: grid; grid-template-columns: repeat(auto-fill, minmax(11rem, 1fr)); gap: 0.45rem 1rem; max-height: 14rem;
  padding: 0.6rem 0.7rem; overflow-y: auto; border: 1px solid var(--border); border-radius: 0.45rem }
output { display: block; padding-top: 0.45rem }
:is(output, .changes, .moved) .text { white-space: pre-wrap }
[aria-invalid] { border-color: var(--bad) }
.error { color: var(--bad); font-weight: 500 }
.moved { padding-left: 0.6rem; border-left: 3px solid var(--warn); color: var(--warn) }
.actions { display: flex; gap: 0.5rem; margin: 1.5rem -1.5rem 0; padding: 0.85rem 1.5rem;
  border-top: 1px solid var(--line) }
.timeline { display: grid; grid-template-columns: minmax(0, 1fr); gap: 1rem; margin: 0; padding: 0; list-style: none }
.timeline h2 { display: flex; flex-wrap: wrap; align-items: center; gap: 0.25rem 0.6rem; padding: 0.75rem 1rem; font-size: inherit }
.timeline h2 time { margin-left: auto; color: var(--muted); font-weight: 400 }
.changes { table-layout: fixed; border-top: 1px solid var(--line) }
.changes :is(th, td) { padding-block: 0.45rem; vertical-align: top; overflow-wrap: anywhere }
.changes th:first-child { width: 24% }
.from { color: var(--muted) }

@media (max-width: 46rem) {
  body { flex-direction: column; font-size: 1rem }
  main { padding: 1.25rem 1rem 2rem }
  h1 { font-size: 1.35rem }
  .sidebar { position: static; flex-flow: row wrap; align-items: center; justify-content: space-between; gap: 0.25rem; width: auto; height: auto;
    padding: 0.5rem }
  .sidebar nav { display: flex; flex: 1 0 100%; order: 1; white-space: nowrap }
  .heading .finder { flex: 1 0 100%; order: 1 }
  .list, .list :is(thead, tbody) { display: block }
  .list thead tr { display: flex; overflow-x: auto }
  .list .long > div { min-width: 0 }
  .list th:not(:has(a)) { display: none }
  .list .key { width: auto }
  .list tbody tr { display: block; padding: 0.6rem 0 }
  .list td { display: grid; grid-template-columns: 6.5rem minmax(0, 1fr); gap: 0.5rem; padding-block: 0.15rem; text-align: left }
  .list td::before { content: attr(data-label); color: var(--muted); font-size: 0.85rem; line-height: 1.5rem }
  .pager .muted { flex-basis: 100% }
  .record { padding: 1rem 1rem 0 }
  .field { grid-template-columns: minmax(0, 1fr) }
  .field.check { grid-template-columns: auto minmax(0, 1fr) }
  .label, output { padding-top: 0 }
  .control > [type="checkbox"] { margin-top: 0.2rem }
  .timeline h2 time { margin-left: 0 }
  .actions { margin-inline: -1rem; padding-inline: 1rem }
  .changes :is(th, td) { padding-inline: 0.6rem; font-size: 0.85rem }
}
`;
