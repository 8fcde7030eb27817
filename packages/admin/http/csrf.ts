/**
 * A form's token is derived from a random cookie and the actor, so it needs no secret on the server, and holds across
 * restarts and processes. A neighbouring host could plant that cookie, so the request's origin is checked too.
 */
import { createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import { Refusal } from "./refusal.js";

export const TOKEN_FIELD = "_csrf";
const COOKIE = "enhance_csrf";
const SENT_COOKIE = new RegExp(`(?:^|;\\s*)${COOKIE}=([\\w-]{43})(?:;|$)`);

export interface Pass {
  readonly token: string;
  /** The `Set-Cookie` header, if the browser has no cookie yet. */
  readonly cookie: string | undefined;
}

export function passFor(request: Request, actor: string): Pass {
  const sent = SENT_COOKIE.exec(request.headers.get("cookie") ?? "")?.[1];
  const key = sent ?? randomBytes(32).toString("base64url");
  const secure = request.url.startsWith("https:") ? "; Secure" : "";
  return {
    token: createHmac("sha256", key).update(actor).digest("base64url"),
    cookie: sent ? undefined : `${COOKIE}=${key}; Path=/; HttpOnly; SameSite=Lax${secure}`,
  };
}

function isSameOrigin({ headers, url }: Request): boolean {
  const site = headers.get("sec-fetch-site");
  if (site !== null) return site === "same-origin" || site === "none";
  const origin = headers.get("origin");
  if (origin === null) return true;
  return URL.canParse(origin) && [new URL(url).host, headers.get("x-forwarded-host")].includes(new URL(origin).host);
}

export function refuseForgery(request: Request, form: FormData, { token }: Pass): void {
  const [sent, expected] = [Buffer.from(String(form.get(TOKEN_FIELD))), Buffer.from(token)];
  if (!isSameOrigin(request) || sent.length !== expected.length || !timingSafeEqual(sent, expected))
    throw new Refusal(403, "forged");
}
