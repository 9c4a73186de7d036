// From the bytes that people save to text. It must agree with `src/source/decode.rs`.
// `TextDecoder` is of no use: it needs ICU, and some versions of Node take Windows-1252 for Latin-1.

import { $builtIn } from "./node.js";

/** An error whose message is the reason that a program is given. @param {string} reason @returns {Error} */
export function $refusal(reason) {
  return Object.assign(new Error(reason), { code: "refusal" });
}

/** @param {Buffer} bytes They may be changed. @returns {string} */
export function $decode(bytes) {
  const binary = "it is a binary file, not text";
  const [isBigEndian, markLength] = $detectUtf16(bytes) ?? [undefined, bytes.toString("hex", 0, 3) === "efbbbf" ? 3 : 0];
  const body = bytes.subarray(markLength);
  const isUtf8 = isBigEndian === undefined && $builtIn("buffer").isUtf8(body);
  let text;
  if (isBigEndian === undefined) {
    text = isUtf8 ? body.toString() : $decodeInvalid(body);
  } else {
    text = body.length % 2 === 0 ? (isBigEndian ? body.swap16() : body).toString("utf16le") : undefined;
    if (text === undefined || /\p{Cs}/u.test(text)) throw $refusal(markLength > 0 ? "it is damaged UTF-16 text" : binary);
  }
  const sample = isUtf8 && markLength === 0 ? [] : Array.from(text.slice(0, 8192)).slice(0, 4096);
  const controls = sample.filter((character) => /(?!\p{White_Space})\p{Cc}/u.test(character)).length;
  if (text.includes("\0") || (controls > 2 && controls * 20 > sample.length)) throw $refusal(binary);
  return text;
}

/** @param {Buffer} bytes @returns {[boolean, number] | undefined} Whether it is big-endian, and the length of its mark. */
export function $detectUtf16(bytes) {
  const mark = bytes.toString("hex", 0, 2);
  if (mark === "fffe" || mark === "feff") return [mark === "feff", 2];
  const [units, zeros] = [Math.min(bytes.length, 4096) >> 1, [0, 0]];
  for (let at = 0; at < 2 * units; at++) if (bytes[at] === 0) zeros[at % 2]++;
  return Math.max(...zeros) * 3 > units && Math.min(...zeros) * 10 < units ? [zeros[0] > zeros[1], 0] : undefined;
}

/** Stray bytes are Windows-1252. So are all, if there are more strays than sound characters beyond ASCII. @param {Buffer} bytes @returns {string} */
export function $decodeInvalid(bytes) {
  const { isUtf8 } = $builtIn("buffer");
  const from128 = "\u20AC\x81\u201A\u0192\u201E\u2026\u2020\u2021\u02C6\u2030\u0160\u2039\u0152\x8D\u017D\x8F"
    + "\x90\u2018\u2019\u201C\u201D\u2022\u2013\u2014\u02DC\u2122\u0161\u203A\u0153\x9D\u017E\u0178";
  /** The length of the character there, if that is sound and beyond ASCII; or else 1. @param {number} at */
  function lengthAt(at) {
    const length = Math.clz32(~bytes[at] << 24);
    return length > 1 && bytes[at + 1] >> 6 === 2 && isUtf8(bytes.subarray(at, at + length)) ? length : 1;
  }
  let [surplus, end] = [0, 0];
  for (let at = 0, length; at < bytes.length; at += length) {
    length = lengthAt(at);
    surplus += length > 1 ? 1 : -(bytes[at] >> 7);
  }
  const units = Buffer.alloc(2 * bytes.length);
  for (let at = 0, length; at < bytes.length; at += length) {
    length = surplus < 0 ? 1 : lengthAt(at);
    if (length > 1) end += units.write(bytes.toString("utf8", at, at + length), end, "utf16le");
    else end = units.writeUInt16LE(bytes[at] >> 5 === 4 ? from128.charCodeAt(bytes[at] - 128) : bytes[at], end);
  }
  return units.toString("utf16le", 0, end);
}
