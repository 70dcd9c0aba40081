/** huff, a fast compressor for any data. The bytes are those of the `huff` command. */

import { checkLevel, Engine, type Level, type Source } from "./engine.js";
import { load } from "./load.js";

export type { Level };

/** Any typed array, `DataView`, `Buffer` or `ArrayBuffer`, as the bytes that it has in memory. */
export type Data = ArrayBufferView | ArrayBufferLike;

export interface CompressOptions {
  level?: Level | undefined;
  /** An earlier version of the data. **The result can be decompressed only with the same base.** */
  base?: Data | undefined;
}

export interface DecompressOptions {
  /** The most bytes to return. A file can stand for 55,000 times its size. */
  limit?: number | undefined;
  /** The base that the data was compressed against. */
  base?: Data | undefined;
}

const engine = new Engine(await load());

/** Compresses `data` to a whole huff file. */
export function compress(data: Data, options: CompressOptions = {}): Uint8Array<ArrayBuffer> {
  checkOptions(options, ["level", "base"]);
  const level = checkLevel(options.level ?? "default");
  const pieces: Uint8Array[] = [];
  const keep = (piece: Uint8Array) => pieces.push(piece.slice());
  engine.compress(sourceOf(data, "data"), keep, level, baseOf(options));
  const packed = allocate(pieces.reduce((sum, piece) => sum + piece.length, 0));
  pieces.forEach(filler(packed));
  return packed;
}

/**
 * Decompresses all the frames in `packed`.
 *
 * @throws An `Error` with the cause if `packed` is not a whole and undamaged huff file, and a
 * `RangeError` if the data is longer than the limit.
 */
export function decompress(packed: Data, options: DecompressOptions = {}): Uint8Array<ArrayBuffer> {
  checkOptions(options, ["limit", "base"]);
  const limit = options.limit ?? Infinity;
  if (typeof limit !== "number" || !(limit >= 0)) {
    throw new RangeError(`limit must be a number of bytes, not ${String(limit)}`);
  }
  const input = sourceOf(packed, "data");
  let length = 0;
  engine.list(input, (block) => (length += block.originalLength));
  if (length > limit) throw new RangeError(`the data is larger than the limit of ${limit} bytes`);
  const data = allocate(length);
  engine.decompress(input, filler(data), baseOf(options));
  return data;
}

/** A limit that is misspelt, or passed as a bare number, must not go unnoticed. */
function checkOptions(options: unknown, known: string[]): void {
  if (typeof options !== "object" || options === null) {
    throw new TypeError(`options must be an object with any of: ${known.join(", ")}`);
  }
  const stranger = Object.keys(options).find((name) => !known.includes(name));
  if (stranger !== undefined) {
    throw new TypeError(`there is no option ${stranger}; the options are ${known.join(", ")}`);
  }
}

function sourceOf(data: Data, name: string): Source {
  let bytes: Uint8Array;
  if (ArrayBuffer.isView(data)) {
    bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  } else if (Object.prototype.toString.call(data).endsWith("ArrayBuffer]")) {
    // Unlike `instanceof`, that also knows shared buffers, and those of other frames.
    bytes = new Uint8Array(data);
  } else {
    throw new TypeError(`${name} must be a typed array, a DataView or an ArrayBuffer`);
  }
  return (position, length) => bytes.subarray(position, position + length);
}

function baseOf({ base }: { base?: Data | undefined }): Source | undefined {
  return base === undefined ? undefined : sourceOf(base, "base");
}

function allocate(length: number): Uint8Array<ArrayBuffer> {
  try {
    return new Uint8Array(length);
  } catch (cause) {
    throw new RangeError(`the result of ${length} bytes does not fit in memory`, { cause });
  }
}

/** Puts pieces into `bytes`, one after another. */
function filler(bytes: Uint8Array): (piece: Uint8Array) => void {
  let end = 0;
  return (piece) => {
    bytes.set(piece, end);
    end += piece.length;
  };
}
