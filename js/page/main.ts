/** The page. Whatever comes from a file is shown only through `textContent`. */

import type { Direction, Finding, Job, Report } from "./messages.js";

/** `bundle.js` fills these in: the worker's script, and the module gzipped and in base64. */
declare const WORKER: string;
declare const WASM: string;

/** A large file can be coded in hundreds of ways that differ a little. */
const MOST_FINDINGS = 6;
const STATES = ["working", "done", "failed"] as const;

function element<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new Error(`the page lacks #${id}`);
}

const picker = element("picker", HTMLInputElement);
const basePicker = element("base-picker", HTMLInputElement);
const progress = element("progress", HTMLProgressElement);
const save = element("save", HTMLAnchorElement);

const workerUrl = URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" }));
let compiled: Promise<WebAssembly.Module> | undefined;
let current: { file: File; worker: Worker } | undefined;

async function compile(): Promise<WebAssembly.Module> {
  const gzipped = new Blob([Uint8Array.from(atob(WASM), (letter) => letter.charCodeAt(0))]);
  const bytes = new Response(gzipped.stream().pipeThrough(new DecompressionStream("gzip")));
  return WebAssembly.compile(await bytes.arrayBuffer());
}

function say(id: string, text: string): void {
  element(id, HTMLElement).textContent = text;
}

function show(state: (typeof STATES)[number] | "nothing"): void {
  element("job", HTMLElement).hidden = state === "nothing";
  for (const id of STATES) element(id, HTMLElement).hidden = id !== state;
}

function size(bytes: number): string {
  const units = ["KiB", "MiB", "GiB", "TiB"];
  const index = units.findIndex((_, index) => bytes < 1024 ** (index + 2));
  if (bytes < 1024) return bytes === 1 ? "1 byte" : `${bytes} bytes`;
  return `${(bytes / 1024 ** (index + 1)).toFixed(1)} ${units[index] ?? ""}`;
}

function nameOfResult(name: string, direction: Direction): string {
  if (direction === "compress") return `${name}.huff`;
  return /.\.huff$/i.test(name) ? name.slice(0, -".huff".length) : `${name}.out`;
}

function showFindings(findings: Finding[]): void {
  const rows = findings.slice(0, MOST_FINDINGS);
  const rest = findings.slice(MOST_FINDINGS);
  if (rest.length > 0) {
    const originalLength = rest.reduce((sum, finding) => sum + finding.originalLength, 0);
    rows.push({ transform: `and ${rest.length} more`, originalLength });
  }
  const table = element("findings", HTMLTableSectionElement);
  table.replaceChildren();
  for (const { transform, originalLength } of rows) {
    const row = table.insertRow();
    row.insertCell().textContent = transform;
    row.insertCell().textContent = size(originalLength);
  }
  element("found", HTMLElement).hidden = rows.length === 0;
}

function showResult(file: File, { direction, result, findings }: Report & { kind: "done" }): void {
  const [packed, original] = direction === "compress" ? [result, file] : [file, result];
  const verb = direction === "compress" ? "Compressed" : "Decompressed and checked";
  const percent = ((100 * packed.size) / original.size).toFixed(1);
  say(
    "status",
    original.size ? `${verb}. The .huff file is ${percent}% of the original.` : `${verb}.`,
  );
  for (const [id, blob] of Object.entries({ before: file, after: result })) {
    say(id, size(blob.size));
    const share = blob.size / Math.max(file.size, result.size);
    element(`${id}-bar`, HTMLElement).style.width = `${100 * share}%`;
  }
  showFindings(findings);
  save.href = URL.createObjectURL(result);
  save.download = nameOfResult(file.name, direction);
  save.textContent = `Save ${save.download}`;
  show("done");
}

function showFailure(cause: string, needsBase: boolean): void {
  say(
    "status",
    needsBase ? "This file needs another to be opened." : "This file cannot be opened.",
  );
  say("cause", cause);
  element("base", HTMLElement).hidden = !needsBase;
  show("failed");
}

function showProgress(direction: Direction, share: number): void {
  say("status", direction === "compress" ? "Compressing…" : "Decompressing…");
  progress.value = share;
}

/** Also lets go of the last result. */
function stop(): void {
  current?.worker.terminate();
  current = undefined;
  URL.revokeObjectURL(save.href);
  save.removeAttribute("href");
  show("nothing");
}

function start(file: File, base?: File): void {
  stop();
  say("name", file.name);
  say("status", "Reading…");
  progress.removeAttribute("value");
  show("working");

  const worker = new Worker(workerUrl);
  current = { file, worker };
  const take = (report: Report) => {
    if (current?.worker !== worker) return;
    if (report.kind === "progress") showProgress(report.direction, report.share);
    else if (report.kind === "done") showResult(file, report);
    else showFailure(report.cause, report.needsBase);
  };
  const giveUp = (cause: unknown) => {
    take({
      kind: "failed",
      cause: `this browser cannot run huff: ${String(cause)}`,
      needsBase: false,
    });
  };
  worker.onmessage = ({ data }: MessageEvent<Report>) => {
    take(data);
  };
  worker.onerror = ({ message }) => {
    giveUp(message);
  };
  (compiled ??= compile())
    .then((module) => {
      worker.postMessage({ module, file, base } satisfies Job);
    })
    .catch(giveUp);
}

function onPick(input: HTMLInputElement, then: (file: File) => void): void {
  input.addEventListener("change", () => {
    const file = input.files?.[0];
    // Or picking the same file again would be no change.
    input.value = "";
    if (file) then(file);
  });
}

onPick(picker, start);
onPick(basePicker, (base) => {
  if (current) start(current.file, base);
});
element("cancel", HTMLElement).addEventListener("click", stop);

addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => {
  document.body.classList.remove("dragging");
});
addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  const [file, ...others] = event.dataTransfer?.files ?? [];
  if (!file) return;
  if (others.length === 0) {
    start(file);
    return;
  }
  stop();
  say("name", `${others.length + 1} files`);
  showFailure("drop one file at a time", false);
  say("status", "Nothing was opened.");
});
