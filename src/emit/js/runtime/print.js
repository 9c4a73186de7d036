// Output is `console.log`, which every host has. But Node queues what a slow pipe has no room for,
// loses that if the program fails, and ignores errors; so there it is made to behave as `run` does.

export let $isBlocking = false;

/** @param {import("./ropes.js").Text} line */
export function $print(line) {
  /** @type {{ errored: NodeJS.ErrnoException | null, _handle?: any } | undefined} */
  const stream = globalThis.process?.stdout;
  $isBlocking ||= stream?._handle?.setBlocking?.(true) === 0;
  console.log(String(line));
  if (stream?.errored) $streamFailed(stream.errored);
}

/** @param {NodeJS.ErrnoException} error @returns {never} */
export function $streamFailed(error) {
  if (error.code === "EPIPE") process.exit(0);
  console.error(`error: cannot use a standard stream: ${error.message}`);
  process.exit(2);
}
