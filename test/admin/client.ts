const ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'" };

function decode(text) {
  return text.replace(/&(amp|lt|gt|quot|#39);/g, (_, name) => ENTITIES[name]);
}

/** What a reader sees of a page. */
export function textOf(markup) {
  return decode(markup.replace(/<head>[^]*<\/head>|<[^>]*>/g, " ")).replace(/\s+/g, " ");
}

/** The hidden inputs and the checked boxes of a page: what a form sends beside its texts. */
function standingFields(markup) {
  return [...markup.matchAll(/<input\s[^>]*>/g)]
    .filter(([tag]) => /type="hidden"|\schecked/.test(tag))
    .map(([tag]) => ["name", "value"].map((name) => decode(new RegExp(`\\s${name}="([^"]*)"`).exec(tag)?.[1] ?? "on")));
}

/** Calls a handler as a browser would, with its cookie. */
export function clientOf(handler, headers = {}) {
  let cookie = "";
  async function send(path, init = {}) {
    const request = new Request(`http://admin.test${path}`, {
      ...init,
      headers: { cookie, ...headers, ...init.headers },
    });
    const response = await handler(request);
    cookie = response.headers.get("set-cookie")?.split(";")[0] ?? cookie;
    const markup = await response.text();
    return {
      status: response.status,
      headers: response.headers,
      markup,
      text: textOf(markup),
      fields: standingFields(markup),
      /** Posts this page's form. An array gives repeated keys, and an empty one takes the key out. */
      submit(values = {}, more = {}) {
        const body = new FormData();
        for (const [name, value] of this.fields) if (!(name in values)) body.append(name, value);
        for (const [name, value] of Object.entries(values)) for (const one of [value].flat()) body.append(name, one);
        return send(path, { method: "POST", body, ...more });
      },
    };
  }
  return { send, submit: async (path, values, more) => (await send(path)).submit(values, more) };
}
