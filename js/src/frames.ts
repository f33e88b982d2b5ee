/** Frames as they arrive from Python: unpacked in their order, each with its terrain. */

import { type Link, unpack } from "./link";
import type { Frame, FrameHeader, ReliefHeader } from "./types";

/** After the tasks that are waiting already. Unlike a timer, it is not held back in a hidden tab. */
function nextTask(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((resolve) => {
    port1.onmessage = resolve;
  }).finally(() => port1.close());
}

function cellsOf({ rows, cols, runs, cellBytes }: FrameHeader, body: ArrayBuffer): Frame["cells"] {
  const Cells = cellBytes === 2 ? Uint16Array : Uint8Array;
  const values = new Cells(body, 4 * runs);
  if (!runs) return values;
  const cells = new Cells(rows * cols);
  const ends = new Uint32Array(body, 0, runs);
  for (let run = 0; run < runs; run++) cells.fill(values[run] ?? 0, ends[run - 1] ?? 0, ends[run]);
  return cells;
}

/** A frame that comes in a reply: a real map, which has no terrain. */
export async function realMap(message: Uint8Array<ArrayBuffer>): Promise<Frame> {
  const [header, body] = await unpack<FrameHeader>(new DataView(message.buffer));
  return { ...header, cells: cellsOf(header, body.buffer), terrain: null };
}

export class Frames {
  latest: Frame | null = null;
  /** Settles once all that has arrived is unpacked. */
  unpacked: Promise<void> = Promise.resolve();
  private relief: { serial: number; bytes: Uint8Array } | null = null;

  /** While `isNextDue`, a frame waits for the next request to leave, so that Python is not idle. */
  constructor(
    private readonly link: Link,
    private readonly isNextDue: () => boolean,
    private readonly changed: () => void,
  ) {
    link.watch("frame", () => this.receive());
    link.watch("relief", () => this.receive());
    this.receive();
  }

  private receive(): void {
    this.unpacked = this.unpacked.then(async () => {
      if (this.isNextDue()) await nextTask();
      const [frame, relief] = [this.link.bytes("frame"), this.link.bytes("relief")];
      if (!frame) return;
      const [header, body] = await unpack<FrameHeader>(frame);
      if (header.serial === this.latest?.serial && (this.latest.terrain || !header.relief)) return;
      if (relief && header.relief && header.relief !== this.relief?.serial) {
        const [{ serial }, bytes] = await unpack<ReliefHeader>(relief);
        this.relief = { serial, bytes };
      }
      const cells = cellsOf(header, body.buffer);
      const terrain = header.relief === this.relief?.serial ? this.relief.bytes : null;
      this.latest = { ...header, cells, terrain };
      this.changed();
    });
  }
}
