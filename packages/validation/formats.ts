/** Tests for the built-in text rules. No pattern here can match in two ways, so each takes linear time. */

const EMAIL =
  /^[\p{L}\p{M}\p{N}!#$%&'*+/=?^_`{|}~-]+(?:\.[\p{L}\p{M}\p{N}!#$%&'*+/=?^_`{|}~-]+)*@(?:[\p{L}\p{N}]+(?:[\p{M}-]+[\p{L}\p{N}]+)*\p{M}*\.)+\p{L}[\p{L}\p{M}\p{N}-]+$/u;
/** The same for ASCII, which is several times quicker. */
const ASCII_EMAIL = /^[\w+-]+(?:\.[\w+-]+)*@(?:[a-z\d]+(?:-+[a-z\d]+)*\.)+[a-z]{2,}$/i;
const OCTET = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
const IPV4 = new RegExp(`^(?:${OCTET}\\.){3}${OCTET}$`);

export function isEmail(text: string): boolean {
  return text.length <= 254 && (ASCII_EMAIL.test(text) || EMAIL.test(text));
}

/** An absolute http, https or ftp address. */
export function isUrl(text: string): boolean {
  return /^(?:https?|ftp):\/\/[^\s/\\][^\s\\]*$/i.test(text) && URL.canParse(text);
}

/** Six to fifteen digits with the usual separators, and perhaps an extension. */
export function isPhone(text: string): boolean {
  const number = text.length <= 40 && /^(\+?(?:[\d ./-]|\(\d+\))+)(?:(?:x|ext\.?) ?\d{1,6})?$/i.exec(text)?.[1];
  const digits = number ? number.replace(/\D/g, "").length : 0;
  return digits >= 6 && digits <= 15;
}

export function isIPv4(text: string): boolean {
  return IPV4.test(text);
}

export function isIPv6(text: string): boolean {
  return /^[\da-f:.]{2,45}$/i.test(text) && URL.canParse(`http://[${text}]`);
}

export function isUuid(text: string): boolean {
  return /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);
}
