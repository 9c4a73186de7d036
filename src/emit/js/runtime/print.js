// Output is `console.log`, which every host has. But Node queues what a slow pipe has no room for,
// loses that if the program fails, and ignores errors; so there it is made to behave as `run` does.

export let $isBlocking = false;

/** @param {string} line */
export function $print(line) {
  /** @type {{ errored: NodeJS.ErrnoException | null, _handle?: any } | undefined} */
  const stream = globalThis.process?.stdout;
  $isBlocking ||= stream?._handle?.setBlocking?.(true) === 0;
  console.log(line);
  if (!stream?.errored) return;
  if (stream.errored.code === "EPIPE") process.exit(0);
  console.error(`error: cannot use a standard stream: ${stream.errored.message}`);
  process.exit(2);
}
