/**
 * Prints the page as one file, which also works from a disk:
 *
 *     node js/page/bundle.js huff.wasm > huff.html
 */

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

import { buildSync } from "esbuild";

/** @type {(name: string, define?: Record<string, string>) => string} */
function bundle(name, define = {}) {
  const entryPoints = [join(import.meta.dirname, name)];
  const options = { entryPoints, define, absWorkingDir: import.meta.dirname, target: "es2022" };
  const { outputFiles } = buildSync({ ...options, bundle: true, write: false });
  return outputFiles.map((file) => file.text).join("");
}

const wasm = gzipSync(readFileSync(process.argv[2] ?? "huff.wasm"), { level: 9 });
const script = bundle("main.ts", {
  WORKER: JSON.stringify(bundle("worker.ts")),
  WASM: JSON.stringify(wasm.toString("base64")),
});
const page = readFileSync(join(import.meta.dirname, "index.html"), "utf8")
  .replace("SCRIPT_HASH", `sha256-${createHash("sha256").update(script).digest("base64")}`)
  .replace("<script></script>", () => `<script>${script}</script>`);
process.stdout.write(page);
