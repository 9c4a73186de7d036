// Starts `lambdac lsp` for VS Code. Every feature is the server's.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

async function start() {
  const command = vscode.workspace.getConfiguration("lambdac").get("path", "lambdac");
  const documentSelector = ["lambda", "toc", "tltss"].flatMap((language) =>
    ["file", "untitled"].map((scheme) => ({ language, scheme })),
  );
  client = new LanguageClient("lambdac", "lambdac", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(`Cannot start "${command} lsp". Install lambdac, or set lambdac.path.`);
  }
}

async function stop() {
  if (client?.isRunning()) await client.stop();
}

async function restart() {
  await stop();
  await start();
}

/** @param {vscode.ExtensionContext} context */
async function activate(context) {
  context.subscriptions.push(
    vscode.commands.registerCommand("lambdac.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("lambdac.path") && restart()),
  );
  await start();
}

module.exports = { activate, deactivate: stop };
