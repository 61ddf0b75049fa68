import { randomBytes } from "node:crypto";
import { connect, isIP, type Socket } from "node:net";
import { connect as connectTls } from "node:tls";
import { MqttClient } from "mqtt";
import { labelOf } from "../connection/endpoint.ts";
import { pause } from "../connection/pause.ts";
import { messageOf, systemCodeOf } from "../protocol/errors.ts";
import type { Log, MessageHandler } from "./context.ts";
import type { Outbox } from "./outbox.ts";
import type { BrokerSettings } from "./settings.ts";
import { matcherOf } from "./topics.ts";

const FIRST_RETRY_MS = 1000;
const SLOWEST_RETRY_MS = 120_000;
const GOODBYE_MS = 1000;
const KEEP_ALIVE_S = 60;

const LOGIN_ADVICE = "Check --broker-username and its password";
/** By Node's error code, or by the return code of the broker's refusal. */
const ADVICE: Readonly<Record<string, string>> = {
  4: LOGIN_ADVICE,
  5: LOGIN_ADVICE,
  ECONNREFUSED: "Check that the broker is running and that --broker-host and --broker-port name it",
  ENOTFOUND: "Check --broker-host",
  ERR_TLS_CERT_ALTNAME_INVALID: "Give --broker-host a name from the certificate, or use --broker-tls-insecure",
};

/** The connection to the broker. It comes back when it is lost, with its subscriptions. */
export class Broker {
  private readonly subscriptions: { filter: string; matcher: RegExp; handler: MessageHandler }[] = [];
  private readonly connectHooks: (() => void)[] = [];
  private readonly label: string;
  private client: MqttClient | undefined;

  constructor(
    private readonly settings: BrokerSettings,
    private readonly willTopic: string,
    private readonly outbox: Outbox,
    private readonly log: Log,
  ) {
    this.label = `the broker at ${labelOf(settings)}`;
  }

  subscribe(filter: string, handler: MessageHandler): void {
    this.subscriptions.push({ filter, matcher: matcherOf(filter), handler });
    if (this.client?.connected) void this.request(this.client, [filter]);
  }

  onConnect(hook: () => void): void {
    this.connectHooks.push(hook);
  }

  /** Stays connected until the signal, and then leaves in good order, so that the will is not published. */
  async run(signal: AbortSignal): Promise<void> {
    for (let retryMs = FIRST_RETRY_MS; !signal.aborted; retryMs = Math.min(2 * retryMs, SLOWEST_RETRY_MS)) {
      const { wasConnected, reason } = await this.connectOnce(signal);
      if (signal.aborted) return;
      if (wasConnected) retryMs = FIRST_RETRY_MS;
      const problem = wasConnected ? "lost the connection to" : "cannot connect to";
      this.log.error(`${problem} ${this.label}: ${reason}. Trying again in ${retryMs / 1000} s`);
      await pause(retryMs, signal);
    }
  }

  private async connectOnce(signal: AbortSignal): Promise<{ wasConnected: boolean; reason: string }> {
    const { username, password } = this.settings;
    const socket = this.dial();
    const client = new MqttClient(() => socket, {
      protocolVersion: 4,
      clientId: `tinkerforge${randomBytes(6).toString("hex")}`,
      keepalive: KEEP_ALIVE_S,
      username,
      // With DEBUG set, the package prints its options and every string that it sends.
      password: password === undefined ? undefined : Buffer.from(password),
      log: () => {},
      will: { topic: this.willTopic, payload: Buffer.from("null"), qos: 0, retain: false },
      reconnectPeriod: 0,
      resubscribe: false,
      writeCache: false,
    });
    this.client = client;
    let wasConnected = false;
    let failure: unknown;
    const fail = (error: unknown): void => {
      failure ??= error;
      socket.destroy();
    };
    const leave = (): void => {
      this.outbox.flush();
      this.outbox.socket = undefined;
      if (client.connected) client.end();
      setTimeout(() => socket.destroy(), client.connected ? GOODBYE_MS : 0).unref();
    };
    socket.on("error", fail);
    client.on("error", fail);
    client.on("message", (topic, payload, { retain }) => {
      for (const { matcher, handler } of this.subscriptions) if (matcher.test(topic)) handler(topic, payload, retain);
    });
    client.on("connect", async () => {
      wasConnected = true;
      this.outbox.socket = socket;
      await this.request(
        client,
        this.subscriptions.map(({ filter }) => filter),
      );
      if (socket.destroyed || signal.aborted) return;
      this.log.info(`connected to ${this.label}`);
      for (const hook of this.connectHooks) hook();
    });
    signal.addEventListener("abort", leave);
    await new Promise((resolve) => socket.once("close", resolve));
    signal.removeEventListener("abort", leave);
    this.outbox.socket = undefined;
    return { wasConnected, reason: this.explain(failure, wasConnected) };
  }

  private dial(): Socket {
    const { host, port, tls } = this.settings;
    if (!tls) return connect({ host, port, noDelay: true });
    const naming = {
      ...(isIP(host) ? {} : { servername: host }),
      ...(tls.checksName ? {} : { checkServerIdentity: () => undefined }),
    };
    return connectTls({ host, port, ca: tls.authorities, rejectUnauthorized: true, ...naming }).setNoDelay(true);
  }

  private async request(client: MqttClient, filters: readonly string[]): Promise<void> {
    const subscribe = (filter: string): Promise<unknown> =>
      client.subscribeAsync(filter).catch((error) => {
        if (!client.stream.destroyed)
          this.log.error(`${this.label} refused the subscription to ${filter}: ${messageOf(error)}`);
      });
    await Promise.all([...new Set(filters)].map(subscribe));
  }

  private explain(failure: unknown, wasConnected: boolean): string {
    if (!failure)
      return wasConnected ? "closed by the broker" : "it closed the connection. Check whether it expects TLS";
    const code = String(systemCodeOf(failure));
    const text =
      ((failure as { library?: string }).library ? (failure as { reason: string }).reason : messageOf(failure)) || code;
    const isTls = /CERT|SSL|TLS|SIGNATURE|ISSUER/.test(code);
    const advice = ADVICE[code] ?? (isTls ? "Check --broker-certificate and --broker-port" : undefined);
    return `${isTls ? "TLS failed: " : ""}${text.trim()}${advice ? `. ${advice}` : ""}`;
  }
}
