/** The codec `huff` for zarrita. */

import { checkLevel } from "./engine.js";
import { compress, decompress, type Level } from "./index.js";

/** What zarrita tells a codec about its chunks. */
export interface ChunkMetadata {
  dataType: string;
  shape: readonly number[];
}

// The same bounds as in `python/huffcodec/zarr.py`, which gives their reasons, so that whatever
// that writes can be read here.
const MOST_WIDENING = 16;
const ROOM_PER_INNER_CHUNK = 128;
const MOST_INNER_CHUNKS = 1 << 19;
const SPARE_ROOM = 1 << 20;

/** Infinite if the items vary in size, or are of a type that is unknown here. */
function itemBytes(dataType: string): number {
  if (dataType === "bool") return 1;
  const [, kind, count] = /^(u?int|float|complex|v2:[SU])(\d+)$/.exec(dataType) ?? [];
  if (kind === undefined) return Infinity;
  return Number(count) * (kind === "v2:U" ? 4 : kind === "v2:S" ? 1 : 1 / 8);
}

/** More bytes than a sound chunk has. */
function limitOf({ dataType, shape }: ChunkMetadata): number {
  const items = shape.reduce((product, length) => product * length, 1);
  const innerRoom = Math.min(items, MOST_INNER_CHUNKS) * ROOM_PER_INNER_CHUNK;
  return items * itemBytes(dataType) * MOST_WIDENING + innerRoom + SPARE_ROOM;
}

/**
 * Compresses each chunk. zarrita looks for it under one name for each Zarr format:
 *
 * ```js
 * for (const name of ["huff", "numcodecs.huff"]) registry.set(name, async () => HuffCodec);
 * ```
 */
export class HuffCodec {
  static readonly codecId = "huff";
  readonly kind = "bytes_to_bytes";
  readonly level: Level;
  #limit = Infinity;

  constructor(level: Level = "default") {
    this.level = checkLevel(level);
  }

  /** The codec that an array's metadata describes. */
  static fromConfig(config: unknown = {}, chunks?: ChunkMetadata): HuffCodec {
    const isObject = typeof config === "object" && config !== null;
    const { id = "huff", level = "default", ...rest } = { ...(config as Record<string, unknown>) };
    if (!isObject || id !== "huff" || Object.keys(rest).length > 0) {
      throw new Error(`not a description of the huff codec: ${JSON.stringify(config)}`);
    }
    const codec = new HuffCodec(checkLevel(level));
    if (chunks) codec.#limit = limitOf(chunks);
    return codec;
  }

  encode(bytes: Uint8Array): Uint8Array {
    if (bytes.byteLength > this.#limit) {
      throw new RangeError(
        `the chunk could not be read back: it is larger than ${this.#limit} bytes`,
      );
    }
    return compress(bytes, { level: this.level });
  }

  decode(bytes: Uint8Array): Uint8Array {
    return decompress(bytes, { limit: this.#limit });
  }
}
