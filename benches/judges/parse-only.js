// For each path on standard input, prints V8's syntax error in that script, or an empty line.
// The script is compiled as `node --check` does it, but outside a module's function. It is never run.

const fs = require("fs");
const readline = require("readline");
const vm = require("vm");

readline.createInterface({ input: process.stdin }).on("line", (path) => {
  const text = fs.readFileSync(path, "utf8");
  try {
    new vm.Script(text);
    console.log("");
  } catch (error) {
    console.log(error.message.split("\n")[0]);
  }
});
