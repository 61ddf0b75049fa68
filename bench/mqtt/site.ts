// Mosquitto on a loopback port of its own, with the bridges and clients of one benchmark run.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { connectAsync, type MqttClient } from "mqtt";
import { bindServer } from "../../cli/connection/bind.ts";
import { type Child, COMMAND, node } from "../support.ts";

/** Without these Mosquitto delays small messages, and drops those for a subscriber that is 1,000 behind. */
const SETTINGS = "allow_anonymous true\nset_tcp_nodelay true\nmax_queued_messages 0\n";

export function findMosquitto(): string | undefined {
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin", "/usr/local/sbin"];
  return folders.map((folder) => join(folder, "mosquitto")).find(existsSync);
}

export class Site {
  private readonly cleanUps: (() => unknown)[] = [];
  private port = 0;

  async open(mosquitto: string): Promise<void> {
    const probe = createServer();
    this.port = (await bindServer(probe, "127.0.0.1", 0)).port;
    await once(probe.close(), "close");
    const folder = mkdtempSync(join(tmpdir(), "tinkerforge-bench-"));
    this.cleanUps.push(() => rmSync(folder, { recursive: true }));
    const path = join(folder, "mosquitto.conf");
    writeFileSync(path, `listener ${this.port} 127.0.0.1\n${SETTINGS}`);
    await this.adopt(spawn(mosquitto, ["-c", path]), /running/);
  }

  startBridge(prefix: string, daemonPort: number, more: readonly string[] = []): Promise<Child> {
    const broker = ["--broker-host", "127.0.0.1", "--broker-port", this.port];
    const child = node([
      COMMAND,
      "mqtt",
      ...broker,
      "--ipcon-port",
      daemonPort,
      "--global-topic-prefix",
      prefix,
      ...more,
    ]);
    child.stderr.on("data", (text) => /dropped/.test(text) && process.stderr.write(text));
    return this.adopt(child, /connected to Brick Daemon/);
  }

  startBaseline(): Promise<Child> {
    return this.adopt(node(["bench/baselines/mqtt.cjs", this.port]), /ready/);
  }

  async connect(filter: string): Promise<MqttClient> {
    const client = await connectAsync({ host: "127.0.0.1", port: this.port, keepalive: 0, reconnectPeriod: 0 });
    this.cleanUps.push(() => client.stream.destroy());
    (client.stream as Socket).setNoDelay(true);
    await client.subscribeAsync(filter);
    return client;
  }

  onClose(cleanUp: () => unknown): void {
    this.cleanUps.push(cleanUp);
  }

  async close(): Promise<void> {
    for (const cleanUp of this.cleanUps.reverse()) await cleanUp();
  }

  /** Resolves when the child has logged that it is ready. */
  private adopt(child: Child, ready: RegExp): Promise<Child> {
    this.cleanUps.push(() => child.kill("SIGKILL"));
    return new Promise((resolve, reject) => {
      let log = "";
      const read = (data: Buffer): void => {
        log += data;
        if (!ready.test(log)) return;
        child.stderr.off("data", read).resume();
        resolve(child);
      };
      child.stderr.on("data", read);
      child.on("close", () => reject(new Error(`${child.spawnargs.join(" ")} ended early: ${log}`)));
    });
  }
}

/** Publishes a request and resolves to the text of the client's next message. */
export function ask(client: MqttClient, topic: string, payload = ""): Promise<string> {
  return new Promise((resolve) => {
    client.once("message", (_topic, answer) => resolve(String(answer))).publish(topic, payload);
  });
}
