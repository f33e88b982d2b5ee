// Bundles the front end into the Python package, so that installing it needs no Node.
// With --check it writes nothing, and fails if the committed bundle is out of date.

import { readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const { outputFiles } = await build({
  entryPoints: [
    { in: "src/index.ts", out: "explorer" },
    { in: "src/style/index.css", out: "explorer" },
  ],
  outdir: "../src/patchscape/explorer/static",
  bundle: true,
  format: "esm",
  target: ["chrome111", "firefox115", "safari16.4"],
  minify: true,
  write: false,
});

for (const { path, text } of outputFiles) {
  if (!process.argv.includes("--check")) {
    writeFileSync(path, text);
  } else if (readFileSync(path, "utf8") !== text) {
    console.error(`${path} is out of date. Run \`make bundle\`.`);
    process.exitCode = 1;
  }
}
