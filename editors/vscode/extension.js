// Starts `elr lsp` for .elr files.

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const server = { command: workspace.getConfiguration("elr").get("path"), args: ["lsp"] };
  client = new LanguageClient("elr", "elr", server, {
    documentSelector: [{ language: "elr", scheme: "file" }, { language: "elr", scheme: "untitled" }],
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
