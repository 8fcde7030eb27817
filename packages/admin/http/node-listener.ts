import type { IncomingMessage, ServerResponse } from "node:http";

/** Express strips its mount path from `url`, and its body parsers leave what they read in `body`. */
type Incoming = IncomingMessage & { originalUrl?: string; body?: unknown };

/** Reads only as the handler asks, so that the body of a refused request is never held in memory. */
function bodyOf(incoming: Incoming): BodyInit {
  if (incoming.readableEnded) {
    const { body } = incoming;
    if (typeof body === "string" || body instanceof Uint8Array) return body as BodyInit;
    const fields = Object.entries(body ?? {}) as [string, unknown][];
    return new URLSearchParams(fields.flatMap(([name, value]) => [value].flat().map((one) => [name, String(one)])));
  }
  const chunks = incoming.iterator({ destroyOnReturn: false }) as AsyncIterator<Uint8Array>;
  const pull = async (controller: ReadableStreamDefaultController): Promise<void> => {
    const { done, value } = await chunks.next();
    if (done) controller.close();
    else controller.enqueue(value);
  };
  return new ReadableStream({ pull }, { highWaterMark: 0 });
}

function requestOf(incoming: Incoming): Request | undefined {
  const {
    method = "GET",
    headers: { host = "localhost" },
  } = incoming;
  const path = incoming.originalUrl ?? incoming.url ?? "/";
  if (!path.startsWith("/") || /[/\\?#@]/.test(host)) return undefined;
  const headers = Object.entries(incoming.headers)
    .filter(([name]) => !name.startsWith(":"))
    .flatMap(([name, value = []]) => [value].flat().map((one): [string, string] => [name, one]));
  const body = method === "GET" || method === "HEAD" ? undefined : bodyOf(incoming);
  try {
    const url = `${"encrypted" in incoming.socket ? "https" : "http"}://${host}${path}`;
    return new Request(url, { method, headers, body, duplex: "half" } as RequestInit);
  } catch {
    return undefined;
  }
}

async function send(response: Response, outgoing: ServerResponse): Promise<void> {
  const body = Buffer.from(await response.arrayBuffer());
  outgoing.statusCode = response.status;
  for (const [name, value] of response.headers) {
    if (name === "set-cookie") outgoing.appendHeader(name, value);
    else outgoing.setHeader(name, value);
  }
  outgoing.end(body);
}

/**
 * Makes a handler fit `node:http` and Express.
 *
 * @example createServer(toNodeListener(admin({ models, authorize }))).listen(3000);
 */
export function toNodeListener(
  handler: (request: Request) => Response | Promise<Response>,
): (request: object, response: object) => void {
  const serve = async (incoming: Incoming, outgoing: ServerResponse): Promise<void> => {
    try {
      const request = requestOf(incoming);
      await send(request ? await handler(request) : new Response("Bad request", { status: 400 }), outgoing);
    } catch (error) {
      console.error(error);
      if (!outgoing.headersSent) outgoing.statusCode = 500;
      outgoing.end();
    }
    // A browser shows the answer only once its upload is through, so what is left of that is read and dropped.
    incoming.removeAllListeners("readable").resume();
  };
  return (incoming, outgoing) => void serve(incoming as Incoming, outgoing as ServerResponse);
}
