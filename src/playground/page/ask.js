// Asks the server. The static playground has `npm/playground/ask.js` in this file's place.

/**
 * The answer, or a sentence that says why there is none.
 * @param {{ source: string, pane: string }} question
 * @param {AbortSignal} signal
 * @returns {Promise<any>}
 */
export async function ask(question, signal) {
  try {
    const response = await fetch("pane", { method: "POST", body: JSON.stringify(question), signal });
    return await (response.ok ? response.json() : response.text());
  } catch {
    return "The server does not answer. Is `lambdac playground` still running?";
  }
}
