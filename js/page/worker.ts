/** Works through one file, a piece at a time. */

import { Engine, type Sink, type Source } from "../src/engine.js";
import type { Direction, Finding, Job, Report } from "./messages.js";

/** TypeScript's types for pages lack it. */
declare class FileReaderSync {
  readAsArrayBuffer(blob: Blob): ArrayBuffer;
}

/** Each read is a round trip to the browser, so small ones are served from one of this size. */
const LEAST_READ = 64 << 10;
/** Output is handed to the browser, which can keep it on disk, in parts of this size. */
const PART = 8 << 20;
const MILLISECONDS_BETWEEN_REPORTS = 50;

function report(message: Report): void {
  postMessage(message);
}

function sourceOf(blob: Blob): Source {
  let start = 0;
  let bytes = new Uint8Array();
  return (position, length) => {
    if (position < start || position + length > start + bytes.length) {
      const slice = blob.slice(position, position + Math.max(length, LEAST_READ));
      [start, bytes] = [position, new Uint8Array(new FileReaderSync().readAsArrayBuffer(slice))];
    }
    return bytes.subarray(position - start, position - start + length);
  };
}

/** Reports how far `blob` has been read. */
function watchedSourceOf(blob: Blob, direction: Direction): Source {
  const source = sourceOf(blob);
  let due = 0;
  return (position, length) => {
    if (performance.now() >= due) {
      report({ kind: "progress", direction, share: position / Math.max(blob.size, 1) });
      due = performance.now() + MILLISECONDS_BETWEEN_REPORTS;
    }
    return source(position, length);
  };
}

/** All that `work` writes. */
function collect(work: (output: Sink) => void): Blob {
  const parts: Blob[] = [];
  let pieces: Uint8Array<ArrayBuffer>[] = [];
  let length = 0;
  const handOver = () => {
    const part = new Blob(pieces);
    try {
      // This waits until the browser has taken the part. One without room says so only now.
      new FileReaderSync().readAsArrayBuffer(part.slice(-1));
    } catch (cause) {
      throw new Error("this browser has no room for the result; use the huff command", { cause });
    }
    parts.push(part);
    [pieces, length] = [[], 0];
  };
  work((piece) => {
    pieces.push(piece.slice());
    length += piece.length;
    if (length >= PART) handOver();
  });
  handOver();
  return new Blob(parts, { type: "application/octet-stream" });
}

interface Survey {
  isHuff: boolean;
  needsBase: boolean;
  /** The largest first. */
  findings: Finding[];
}

function survey(engine: Engine, blob: Blob): Survey {
  const lengths = new Map<string, number>();
  let needsBase = false;
  const isHuff = engine.list(sourceOf(blob), (block) => {
    lengths.set(block.transform, (lengths.get(block.transform) ?? 0) + block.originalLength);
    needsBase ||= block.needsBase;
  });
  const findings = [...lengths].map(([transform, length]) => ({
    transform,
    originalLength: length,
  }));
  findings.sort((a, b) => b.originalLength - a.originalLength);
  return { isHuff, needsBase, findings };
}

addEventListener("message", ({ data: { module, file, base } }: MessageEvent<Job>) => {
  let before: Survey | undefined;
  try {
    const engine = new Engine(module);
    before = survey(engine, file);
    // A file that is named as huff's and is not gets an error, and is not compressed.
    const direction = before.isHuff || /\.huff$/i.test(file.name) ? "decompress" : "compress";
    const input = watchedSourceOf(file, direction);
    const result = collect((output) => {
      if (direction === "compress") engine.compress(input, output, "default");
      else engine.decompress(input, output, base && sourceOf(base));
    });
    const { findings } = direction === "compress" ? survey(engine, result) : before;
    report({ kind: "done", direction, result, findings });
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    report({ kind: "failed", cause, needsBase: before?.needsBase ?? false });
  }
});
