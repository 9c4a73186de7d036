#!/usr/bin/env node
// The `lambdac` command. It runs in a thread of its own, since only that can be given a large stack.

import { Worker } from "node:worker_threads";
import { catchSignals } from "./signals.js";

const workerData = { words: process.argv.slice(2), signals: catchSignals() };
// The thread writes to the streams itself, and Node would stop them from blocking.
const options = { workerData, resourceLimits: { stackSizeMb: 1000 }, stdout: true, stderr: true };
new Worker(new URL("process.js", import.meta.url), options).on("exit", (status) => (process.exitCode = status));
