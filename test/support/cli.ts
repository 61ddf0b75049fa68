// Two ways to run a command line: inside the test's process, and as the built executable.
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { PassThrough } from "node:stream";
import { onTestFinished } from "vitest";
import { run } from "../../cli/commands/run.ts";

export const EXECUTABLE = resolve(process.env.EXECUTABLE ?? "dist/tinkerforge.cjs");

/** Collects text and lets a test wait for some of it. */
export class Transcript extends EventEmitter {
  chunks = [];
  write(data) {
    this.chunks.push(Buffer.from(data));
    this.emit("text");
  }
  get text() {
    return Buffer.concat(this.chunks).toString();
  }
  async until(pattern) {
    while (!pattern.test(this.text)) await once(this, "text");
    return pattern.exec(this.text);
  }
}

const daemonEnv = (daemon) => ({ TINKERFORGE_HOST: "127.0.0.1", TINKERFORGE_PORT: String(daemon?.port ?? 0) });
const wordsOf = (line) => (typeof line === "string" ? line.split(" ").filter(Boolean) : line);

/** Starts a command in this process. Without a daemon it is pointed at port 0, where nothing can listen. */
export function start(line, { daemon, env, screen } = {}) {
  const stdout = new Transcript();
  const stderr = new Transcript();
  const stdin = new PassThrough();
  const stop = new AbortController();
  stdout.screen = stderr.screen = () => screen;
  const host = {
    env: { PATH: process.env.PATH, ...daemonEnv(daemon), ...env },
    stdout,
    stderr,
    signal: stop.signal,
    stdin: () => stdin,
  };
  const done = run(wordsOf(line), host).then((exit) => ({ exit, stdout: stdout.text, stderr: stderr.text }));
  const interrupt = () => {
    stop.abort();
    return done;
  };
  return { stdout, stderr, stdin, done, interrupt };
}

export function tinkerforge(line, options = {}) {
  const command = start(line, options);
  command.stdin.end(options.input);
  return command.done;
}

/** Starts a program in a process of its own. */
export function startProgram([program, ...args], { daemon, env, cwd } = {}) {
  const child = spawn(program, args, { cwd, env: { PATH: process.env.PATH, ...daemonEnv(daemon), ...env } });
  const stdout = new Transcript();
  const stderr = new Transcript();
  child.stdout.on("data", (data) => stdout.write(data));
  child.stderr.on("data", (data) => stderr.write(data));
  child.stdin.on("error", () => {});
  const done = once(child, "close").then(([exit]) => ({ exit, stdout: stdout.text, stderr: stderr.text }));
  return { child, stdout, stderr, done };
}

/** Starts the built command; it is killed when the test ends. */
export function startBuilt(line, options) {
  const started = startProgram([EXECUTABLE, ...wordsOf(line)], options);
  onTestFinished(() => void started.child.kill("SIGKILL"));
  return started;
}

/** A folder that is removed when the test ends. */
export function scratchFolder(cleanUp = onTestFinished) {
  const folder = mkdtempSync(join(tmpdir(), "tinkerforge-test-"));
  cleanUp(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A PATH on which `tinkerforge` is the built command. */
export function pathWithCommand(cleanUp = onTestFinished) {
  const folder = scratchFolder(cleanUp);
  symlinkSync(EXECUTABLE, join(folder, "tinkerforge"));
  return `${folder}:${process.env.PATH}`;
}
