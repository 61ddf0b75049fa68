import { Deadline, type Patience } from "./deadline.ts";

interface Waiter {
  readonly deadline: Deadline;
  start(): void;
}

/** Who waits for each busy subject. It spans connections, since two with different secrets can reach one device. */
const queues = new Map<string, Set<Waiter>>();

/** Runs `job` after the earlier jobs on `subject`. A waiter times out only while the running job makes no progress. */
export async function takeTurn<T>(
  subject: string,
  patience: Patience,
  job: (onProgress: () => void) => Promise<T>,
): Promise<T> {
  const queue = queues.get(subject) ?? new Set();
  if (queues.has(subject)) await waitIn(queue, subject, patience);
  else queues.set(subject, queue);
  try {
    return await job(() => {
      for (const waiter of queue) waiter.deadline.restart();
    });
  } finally {
    const [next] = queue;
    if (next) next.start();
    else queues.delete(subject);
  }
}

function waitIn(queue: Set<Waiter>, subject: string, patience: Patience): Promise<void> {
  return new Promise((resolve, reject) => {
    const leave = (error?: Error): void => {
      queue.delete(waiter);
      waiter.deadline.cancel();
      if (error) reject(error);
      else resolve();
    };
    const waiter: Waiter = { deadline: new Deadline(patience, () => subject, leave), start: leave };
    queue.add(waiter);
  });
}
