/** Finding the WebAssembly module beside this file. */

interface NodeProcess {
  getBuiltinModule?(name: "fs"): { readFileSync(url: URL): Uint8Array<ArrayBuffer> };
}

export async function load(): Promise<WebAssembly.Module> {
  // Bundlers know this form, and copy the file.
  const url = new URL("huff.wasm", import.meta.url);
  // An import of `node:fs` would trouble those that bundle for browsers.
  const fs = (globalThis as { process?: NodeProcess }).process?.getBuiltinModule?.("fs");
  if (fs && url.protocol === "file:") return WebAssembly.compile(fs.readFileSync(url));
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url.href}: status ${response.status}`);
  // Unlike `compileStreaming`, this does not depend on the server knowing the file's type.
  return WebAssembly.compile(await response.arrayBuffer());
}
