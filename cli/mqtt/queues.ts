import { MIB } from "../files/read-file.ts";

const MAX_QUEUE_BYTES = 8 * MIB;
const MAX_TOTAL_BYTES = 32 * MIB;
/** Roughly what a waiting job takes beside its message. */
const JOB_BYTES = 1024;

interface Queue {
  last: Promise<void>;
  bytes: number;
}

/** One queue for each UID: a device's messages keep their order, and an absent device holds up no other. */
export class Queues {
  private readonly queues = new Map<number, Queue>();
  private totalBytes = 0;

  hasRoom(uid: number): boolean {
    return (this.queues.get(uid)?.bytes ?? 0) < MAX_QUEUE_BYTES && this.totalBytes < MAX_TOTAL_BYTES;
  }

  /** Runs `job` after the earlier ones for the UID. It holds on to `messageBytes` until then. */
  add(uid: number, messageBytes: number, job: () => Promise<void>): Promise<void> {
    const bytes = messageBytes + JOB_BYTES;
    const earlier = this.queues.get(uid);
    const done = earlier ? earlier.last.then(job) : job();
    const queue = earlier ?? { last: done, bytes: 0 };
    const release = (): void => {
      this.totalBytes -= bytes;
      queue.bytes -= bytes;
      if (queue.bytes === 0) this.queues.delete(uid);
    };
    this.totalBytes += bytes;
    queue.bytes += bytes;
    queue.last = done.then(release, release);
    this.queues.set(uid, queue);
    return done;
  }

  /** Resolves when all jobs added so far have run. */
  async settle(): Promise<void> {
    await Promise.all([...this.queues.values()].map(({ last }) => last));
  }
}
