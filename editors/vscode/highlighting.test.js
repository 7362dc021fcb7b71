// Runs the TextMate grammar in the engine that VS Code uses.

const assert = require("node:assert");
const { readFileSync } = require("node:fs");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

async function loadGrammar() {
  await oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => require("./syntaxes/elr.tmLanguage.json"),
  });
  return registry.loadGrammar("source.elr");
}

test("each piece gets its scope", async () => {
  const pieces = [
    ["%skip", "keyword.control"],
    ["/[/]\\/\"/", "string.regexp"],
    ["a-list", "entity.name.function"],
    ["|=", "keyword.operator"],
    ["key:", "variable.other.member"],
    ['"\\"', "string.quoted"],
    ['"//"', "string.quoted"],
    ["%x0D.0A", "constant.character"],
    ["%[]a-z]", "string.regexp"],
    ["item2", "meta.symbol"],
    ["->", "keyword.operator"],
    ["Variant", "entity.name.type"],
    [".", "punctuation.terminator"],
    ['// "a"', "comment.line.double-slash"],
  ];
  const line = pieces.map(([text]) => text).join(" ");
  const { tokens } = (await loadGrammar()).tokenizeLine(line, textmate.INITIAL);
  const found = tokens
    .filter(({ scopes }) => scopes.length > 1)
    .map(({ startIndex, endIndex, scopes }) => [line.slice(startIndex, endIndex), scopes[1].replace(/\.elr$/, "")]);
  assert.deepStrictEqual(found, pieces);
});
