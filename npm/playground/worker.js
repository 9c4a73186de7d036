// Answers each question as a worker process of `lambdac playground` does.

import { capture } from "../src/capture.js";
import { EngineError } from "../src/launch.js";

addEventListener("message", ({ data: { compiler, question } }) => {
  try {
    postMessage(JSON.parse(capture(compiler, ["playground", "--worker"], {}, question).output));
  } catch (error) {
    if (!(error instanceof EngineError)) throw error;
    postMessage(`No answer: ${error.message}.`);
  }
});
