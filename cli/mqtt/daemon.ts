import type { Connection } from "../connection/connection.ts";
import { labelOf } from "../connection/endpoint.ts";
import { type Attachment, stayConnected } from "../connection/stay-connected.ts";
import { kindOf, TinkerforgeError } from "../protocol/errors.ts";
import type { Session } from "../session/session.ts";
import type { Log } from "./context.ts";
import { explain } from "./log.ts";

const RETRY_MS = 100;
const MAX_REST_MS = 5000;
const REST_STEP_MS = 500;

/** The bridge's connection to Brick Daemon, which may be absent at any time, the start included. */
export class Daemon {
  current: Connection | undefined;
  state: "disconnected" | "pending" | "connected" = "disconnected";
  /** Whether an attempt has failed or a connection was lost. */
  hasRetried = false;
  private readonly tenants: ((connection: Connection) => Attachment)[] = [];

  constructor(
    private readonly session: Session,
    private readonly log: Log,
  ) {}

  /** `attach` is called for each connection from the next on. */
  attach(attach: (connection: Connection) => Attachment): void {
    this.tenants.push(attach);
  }

  require(): Connection {
    if (this.current) return this.current;
    throw new TinkerforgeError("notConnected", `not connected to Brick Daemon at ${labelOf(this.session.settings)}`);
  }

  /**
   * Reads nothing until `done`, so that a burst of callbacks waits at the daemon and is not dropped here. Answers wait
   * there too, so the rest ends early if one is due.
   */
  restUntil(done: Promise<void>): void {
    const connection = this.current;
    connection?.holdUntil(
      new Promise((resolve) => {
        let restedMs = 0;
        const end = (): void => resolve(clearInterval(timer));
        const timer = setInterval(() => {
          restedMs += REST_STEP_MS;
          if (restedMs >= MAX_REST_MS || connection.isBusy()) end();
        }, REST_STEP_MS);
        void done.then(end);
      }),
    );
  }

  /** Runs until the signal, unless the first authentication fails. `onAttempt` hears the outcome of every attempt. */
  async run(signal: AbortSignal, onAttempt: (isConnected: boolean) => void): Promise<void> {
    const { pool, settings } = this.session;
    let hasConnected = false;
    let lastProblem = "";
    await stayConnected({
      pool,
      endpoint: settings,
      signal,
      slowestRetryMs: RETRY_MS,
      attach: (connection) => {
        [hasConnected, lastProblem] = [true, ""];
        this.log.info(`connected to Brick Daemon at ${connection.label}`);
        const attachment = this.moveIn(connection);
        onAttempt(true);
        return attachment;
      },
      onLoss: (error) => this.log.error(`${explain(error)}. Trying again`),
      onFailure: (error) => {
        const problem = explain(error);
        if (!hasConnected && kindOf(error) === "authentication") throw new TinkerforgeError("authentication", problem);
        if (problem !== lastProblem) this.log.error(`${problem}. Trying again`);
        [lastProblem, this.state, this.hasRetried] = [problem, "pending", true];
        onAttempt(false);
      },
    });
    await pool.close();
  }

  private moveIn(connection: Connection): Attachment {
    [this.current, this.state] = [connection, "connected"];
    const attachments = this.tenants.map((attach) => attach(connection));
    return {
      onCallback(packet) {
        for (const each of attachments) each.onCallback(packet);
      },
      onBatchEnd() {
        for (const each of attachments) each.onBatchEnd?.();
      },
      onDetach: () => {
        [this.current, this.state, this.hasRetried] = [undefined, "pending", true];
        for (const each of attachments) each.onDetach?.();
      },
    };
  }
}
