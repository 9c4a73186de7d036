// Defines the functions that a built module's tests call, and logs each event to standard output as a line of JSON.

import { writeSync } from "node:fs";
import { Worker } from "node:worker_threads";

const MOST_PRINTED = 2 ** 17;

/**
 * Ends this process once lambdac has gone, however that ended: a write to its pipe then fails.
 * It has a thread of its own, since a test may be in an endless loop.
 */
const HEARTBEAT = `setInterval(() => {
  try {
    require("node:fs").writeSync(2, "\\0");
  } catch (error) {
    if (error.code !== "EAGAIN") process.kill(process.pid, "SIGKILL");
  }
}, 100);`;

let [printed, begun, isInTest, testSite] = ["", 0, false, 0];

/** The error of the latest case, if it has failed. @type {unknown} */
let caseError;

/** The number of each place at which a case has failed. @type {Map<string, number>} */
const failingPlaces = new Map();

/** Writes at once, since running out of memory would lose what a stream has queued. @param {string} text */
function write(text) {
  for (let rest = Buffer.from(text); rest.length > 0; ) {
    try {
      rest = rest.subarray(writeSync(1, rest));
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== "EAGAIN") process.exit(1);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** @param {string} event @param {number} site @param {unknown} detail */
function record(event, site = 0, detail = "") {
  const texts = [detail instanceof Error ? detail.message : String(detail), printed];
  // What NODE_OPTIONS has loaded may have left a line open.
  write(`\n${JSON.stringify([event, site, ...texts.map((text) => text.replace(/\p{Cs}/gu, ""))])}\n`);
  printed = "";
}

/**
 * Gives 0 if the case passes, and otherwise numbers its failure as `driver/testing/cases.rs` does.
 * @param {(unit: undefined, depth: number) => void} body @returns {number}
 */
function $runCase(body) {
  [printed, caseError] = ["", undefined];
  try {
    body(undefined, 0);
    return 0;
  } catch (error) {
    caseError = error;
    const message = error instanceof Error ? error.message : String(error);
    if (message.startsWith("out of memory")) return 2;
    const place = /^.*?:\d+:\d+: /.exec(message)?.[0] ?? message;
    const number = failingPlaces.get(place) ?? 3 + failingPlaces.size;
    failingPlaces.set(place, number);
    return number;
  }
}

/** Only a case that is reported is logged, since there may be millions of others. @param {string} report */
function $reportCases(report) {
  if (caseError !== undefined) record("case", testSite, caseError);
  record("report", testSite, report);
}

/**
 * The module calls this before its own code.
 * @param {{ filter: string, fatal: number[] }} settings `fatal` numbers the tests that have ended an earlier process.
 */
export function $harness({ filter, fatal }) {
  /** @param {string} name @param {(unit: undefined, depth: number) => void} body @param {number} site */
  function $test(name, body, site) {
    if (isInTest) throw new Error("a test cannot be inside another");
    if (!name.includes(filter)) return;
    record("begin", site, name);
    if (fatal.includes(++begun)) return;
    [isInTest, testSite] = [true, site];
    try {
      body(undefined, 0);
      record("passed", site);
    } catch (error) {
      record("failed", site, error);
    }
    isInTest = false;
  }

  Object.assign(globalThis, { $test, $runCase, $reportCases });
  console.log = console.error = (/** @type {string} */ line) => {
    printed += `${line}\n`;
    if (printed.length > 2 * MOST_PRINTED) printed = printed.slice(-MOST_PRINTED);
  };
  process.once("uncaughtException", (error) => record("stopped", 0, error));
  process.once("beforeExit", () => record("done"));
  new Worker(HEARTBEAT, { eval: true, execArgv: [], env: {}, stdout: true, stderr: true }).unref();
}

/** The coverage counters of a module. Those above 0 are logged when the process ends. @param {number} size */
function $counters(size) {
  const counts = new Float64Array(size);
  process.once("exit", () => write(`\ncounts ${JSON.stringify([...counts.entries()].filter(([, count]) => count > 0))}\n`));
  return counts;
}

Object.assign(globalThis, { $counters });
