import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { pathWithCommand, scratchFolder, startBuilt, startProgram, tinkerforge } from "../support/cli.ts";
import { frame, startRawDevice, XYZ } from "../support/raw-daemon.ts";
import { startSimulator } from "../support/simulator.ts";

const DISPATCH = "dispatch distance-ir-bricklet XYZ distance".split(" ");
const callbacks = (count) => Buffer.concat(Array(count).fill(frame(XYZ, 15, "0700")));
const sending = (count) =>
  startRawDevice(25, ({ answer }) => answer("0700"), { onIdentity: (socket) => socket.write(callbacks(count)) });
const GRANDCHILD = "sh -c 'echo $$; exec sleep 60'; echo after";
const untilGone = (pid) =>
  vi.waitFor(
    () => expect(spawnSync("ps", ["-o", "stat=", "-p", pid.trim()], { encoding: "utf8" }).stdout).toMatch(/^(Z|$)/),
    10_000,
  );

test("a signal lets the running command finish, and drops the waiting ones", async () => {
  const command = [...DISPATCH, "--execute", "kill $PPID; sleep 0.2; echo finished"];
  expect(await startBuilt(command, { daemon: await sending(3) }).done).toEqual({
    exit: 1,
    stdout: "finished\n",
    stderr: "",
  });
});

test("so does the end of --duration, while enumerate runs them all", async () => {
  const daemon = await startSimulator(["dmx-bricklet:Dmx", "master-brick:Mst"]);
  const slow = ["--execute", "sleep 0.6; echo ran"];
  const [dispatch, enumerate] = await Promise.all([
    tinkerforge(["dispatch", "--duration", "500", ...DISPATCH.slice(1), ...slow], { daemon: await sending(3) }),
    tinkerforge(["enumerate", "--duration", "500", ...slow], { daemon }),
  ]);
  expect([dispatch.stdout, enumerate.stdout]).toEqual(["ran\n", "ran\nran\n"]);
});

test("a second signal ends the command and all it has started", async () => {
  const { child, stdout, done } = startBuilt([...DISPATCH, "--execute", GRANDCHILD], { daemon: await sending(3) });
  const [pid] = await stdout.until(/\d+\n/);
  child.kill("SIGTERM");
  child.kill("SIGINT");
  expect(await done).toMatchObject({ exit: 1, stdout: pid });
  await untilGone(pid);
});

test("one signal ends the command of a call, with all it has started", async () => {
  const command = ["call", "distance-ir-bricklet", "XYZ", "get-distance", "--execute", GRANDCHILD];
  const { child, stdout, done } = startBuilt(command, { daemon: await sending(0) });
  const [pid] = await stdout.until(/\d+\n/);
  child.kill("SIGTERM");
  expect(await done).toMatchObject({ exit: 1, stdout: pid });
  await untilGone(pid);
});

test("a stalled reader holds back neither the daemon nor a second signal", async () => {
  const daemon = await sending(1_000_000);
  const { child, stdout } = startBuilt(DISPATCH, { daemon });
  await stdout.until(/\n/);
  child.stdout.pause();
  await vi.waitFor(() => expect(daemon.sockets[0].writableLength).toBe(0), 25_000);
  child.kill("SIGTERM");
  child.kill("SIGINT");
  await vi.waitFor(() => expect(child.signalCode).toMatch(/SIGTERM|SIGINT/), 10_000);
});

test("without a terminal, a hang-up ends neither dispatch nor its command", async () => {
  const command = [
    "dispatch",
    "--duration",
    "1000",
    ...DISPATCH.slice(1),
    "--execute",
    "kill -HUP $PPID $$; echo alive",
  ];
  expect(await startBuilt(command, { daemon: await sending(1) }).done).toEqual({
    exit: 0,
    stdout: expect.stringMatching(/^(alive\n)+$/),
    stderr: "",
  });
});

test.runIf(/util-linux/.test(spawnSync("script", ["--version"]).stdout))(
  "on a terminal, a hang-up is like SIGINT",
  async () => {
    const line = `tinkerforge ${DISPATCH.join(" ")} --execute 'kill -HUP $PPID'; echo status $?`;
    const { done } = startProgram(["script", "-qc", line, "/dev/null"], {
      daemon: await sending(1),
      env: { PATH: pathWithCommand() },
    });
    expect((await done).stdout).toBe("status 1\r\n");
  },
);

test("simulate lets a script end its own process group, and nothing complains", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "watch.sh"), "tinkerforge enumerate --duration forever &\nread line\nkill -- -$$\n");
  const { child, stdout, done } = startBuilt("simulate -- sh watch.sh", { cwd, env: { PATH: pathWithCommand() } });
  await stdout.until(/uid=Pin/);
  child.stdin.end("\n");
  expect(await done).toMatchObject({ exit: 143, stderr: "" });
});

test.runIf(/util-linux/.test(spawnSync("script", ["--version"]).stdout))(
  "a terminal that has closed does not make the exit crash",
  async () => {
    const cwd = scratchFolder();
    const line = `trap : HUP; tinkerforge ${DISPATCH.join(" ")} --execute 'echo $PPID'; echo $? > status`;
    const { child, stdout } = startProgram(["script", "-qc", line, "/dev/null"], {
      cwd,
      daemon: await sending(1),
      env: { PATH: pathWithCommand() },
    });
    const [, pid] = await stdout.until(/(\d+)\r\n/);
    child.kill("SIGKILL");
    await once(child, "exit");
    process.kill(Number(pid), "SIGHUP");
    await vi.waitFor(() => expect(readFileSync(join(cwd, "status"), "utf8")).toBe("1\n"), 10_000);
  },
);
