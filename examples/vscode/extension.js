// A VS Code extension that only starts "camform lsp". docs/editors.md says how to install it.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const [command, ...args] = vscode.workspace.getConfiguration("camform").get("command");
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "hcl" }));
  client = new LanguageClient("camform", "camform", { command, args }, { documentSelector });
  return client.start();
};

exports.deactivate = () => client?.stop();
