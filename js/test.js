// Runs the unit tests in test/ with Node's own runner. Node 20 reads no TypeScript, so they are
// bundled first. Any arguments go to Node, such as --test-name-pattern=history.

import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";

const outdir = mkdtempSync(join(tmpdir(), "patchscape-tests-"));
try {
  await build({
    entryPoints: ["test/*.test.ts"],
    outdir,
    outExtension: { ".js": ".mjs" },
    bundle: true,
    format: "esm",
    platform: "node",
    sourcemap: "inline",
  });
  const files = readdirSync(outdir).map((name) => join(outdir, name));
  const options = ["--test", "--test-reporter=spec", "--enable-source-maps", "--no-warnings"];
  const command = [...options, ...process.argv.slice(2), ...files];
  process.exitCode = spawnSync(process.execPath, command, { stdio: "inherit" }).status ?? 1;
} finally {
  rmSync(outdir, { recursive: true });
}
