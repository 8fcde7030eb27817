import { randomBytes, timingSafeEqual } from "node:crypto";
import type { AdminHandler } from "../packages/admin/index.js";

function secret(): string {
  return randomBytes(24).toString("base64url");
}

function matches(given: string | null | undefined, expected: string | undefined): boolean {
  if (!given || !expected) return false;
  const [left, right] = [Buffer.from(given), Buffer.from(expected)];
  return left.length === right.length && timingSafeEqual(left, right);
}

/** Lets one browser in. Other users of the machine, and web pages open in that browser, can reach loopback too. */
export class Gate {
  readonly link: string;
  readonly #hosts: string[];
  /** Cookies ignore the port, so the name tells two servers apart. */
  readonly #cookie: string;
  readonly #session = secret();
  #token: string | undefined = secret();

  constructor(port: number) {
    this.#hosts = ["127.0.0.1", "localhost"].map((name) => new URL(`http://${name}:${port}`).host);
    this.#cookie = `enhance_admin_${port}=`;
    this.link = `http://127.0.0.1:${port}/?token=${this.#token}`;
  }

  admits({ headers }: Request): boolean {
    const cookies = (headers.get("cookie") ?? "").split(/;\s*/);
    return cookies.some((cookie) => matches(cookie, this.#cookie + this.#session));
  }

  /** Checks the host, since another site can point a name of its own at 127.0.0.1, and trades the token for a cookie. */
  guard(handler: AdminHandler): AdminHandler {
    return async (request) => {
      const { host, searchParams } = new URL(request.url);
      if (!this.#hosts.includes(host)) return new Response(`Open these pages as ${this.#hosts[0]}.\n`, { status: 403 });
      if (request.method === "GET" && matches(searchParams.get("token"), this.#token)) {
        this.#token = undefined;
        const cookie = `${this.#cookie}${this.#session}; Path=/; HttpOnly; SameSite=Lax`;
        return new Response(null, { status: 303, headers: { location: "/", "set-cookie": cookie } });
      }
      if (this.admits(request)) return handler(request);
      const remedy =
        'Open the link that "enhance admin" printed. It works once; for a new one, start the command again.';
      return new Response(`${remedy}\n`, { status: 403 });
    };
  }
}
