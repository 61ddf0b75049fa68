// The real libraries against mocked hardware. Each part needs a tool, all of which .ci/run provides.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, readlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { pathWithCommand, scratchFolder, startBuilt, startProgram, tinkerforge } from "../../support/cli.ts";

const has = (...tools) =>
  !!process.env.REQUIRE_TOOLS || tools.every((tool) => spawnSync("sh", ["-c", `command -v ${tool}`]).status === 0);
const serveAround = (output, ...frames) => [
  "tinkerforge",
  "dmx",
  "serve",
  "--output",
  output,
  "--",
  "sh",
  "-c",
  frames.map((frame) => `tinkerforge call dmx-bricklet Dmx write-frame ${frame}`).join(" && "),
];
const run = (words, cwd) =>
  startProgram(words, { cwd, env: { PATH: pathWithCommand(), LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH } }).done;

async function plugIn(cwd, file) {
  const { child, done } = startProgram(["socat", "-u", "PTY,link=dmx,rawer,ignoreeof", `CREATE:${file}`], { cwd });
  onTestFinished(() => void child.kill());
  await vi.waitFor(() => expect(existsSync(join(cwd, "dmx")) && existsSync(join(cwd, file))).toBe(true), 10_000);
  const carries = (hex) => vi.waitFor(() => expect(readFileSync(join(cwd, file), "hex")).toBe(hex), 10_000);
  return { carries, unplug: () => child.kill() && done };
}

describe.runIf(has("socat", "strace"))("on a serial port", () => {
  test("an Enttec Pro gets label 6, and the look again after it was unplugged", async () => {
    const cwd = scratchFolder();
    const message = `7e06190000ff7ee7${"00".repeat(21)}e7`;
    const first = await plugIn(cwd, "first.bin");
    const { stderr } = startBuilt("dmx serve --port 0 --output enttec:dmx", { cwd });
    const [, port] = await stderr.until(/on 127.0.0.1:(\d+)/);
    await tinkerforge("call dmx-bricklet Dmx write-frame 255,126,231", { daemon: { port } });
    await first.carries(message);
    await first.unplug();
    await stderr.until(/enttec:dmx failed/);
    await (await plugIn(cwd, "second.bin")).carries(message);
    await stderr.until(/^[^\n]*\n[^\n]*failed[^\n]*\n.*is back\n$/);
  });

  test.each([
    ["", false],
    [",rts", true],
  ])("open-dmx%s makes break, mark and frame over and over", async (option, hasRts) => {
    const cwd = scratchFolder();
    await plugIn(cwd, "wire.bin");
    const trace = [
      "strace",
      "-f",
      "-v",
      "-xx",
      "-o",
      "trace",
      "-P",
      readlinkSync(join(cwd, "dmx")),
      "-e",
      "trace=ioctl,write",
      "-e",
      "inject=ioctl:retval=0",
    ];
    expect(await run([...trace, ...serveAround(`open-dmx:dmx${option}`, "1,2", "1,2; sleep 0.2")], cwd)).toMatchObject({
      exit: 0,
    });
    const calls = readFileSync(join(cwd, "trace"), "utf8");
    expect(calls.match(/TIOC[SC]BRK|write(?=\(\d+, "\\x00\\x01\\x02(\\x00){22}")/g).join(" ")).toMatch(
      /^TIOCCBRK( TIOCSBRK TIOCCBRK write){2,}$/,
    );
    expect(calls).toContain("c_ospeed=250000");
    expect(new Set(calls.match(/TIOCMSET.*/g).map((line) => line.includes("TIOCM_RTS")))).toEqual(new Set([hasRts]));
  });
});

describe.runIf(has("umockdev-run"))("a uDMX", () => {
  /** The mock takes only the transfers listed, each as its setup packet and data. */
  function mocked(product, transfers, words, idVendor = "16c0") {
    const cwd = scratchFolder();
    const facts = {
      busnum: 3,
      devnum: 7,
      speed: 1.5,
      bConfigurationValue: 1,
      idVendor,
      idProduct: "05dc",
      manufacturer: "www.anyma.ch",
      product,
    };
    const lines = [
      "P: /devices/usb3/3-2",
      "N: bus/usb/003/007",
      ...["SUBSYSTEM=usb", "DEVTYPE=usb_device", "DEVNAME=/dev/bus/usb/003/007"].map((each) => `E: ${each}`),
      ...Object.entries(facts).map(([name, value]) => `A: ${name}=${value}`),
      "H: descriptors=12011001FF000008C016DC050201010203010902120001010080FA090400000000000000",
    ];
    writeFileSync(join(cwd, "device"), `${lines.join("\n")}\n`);
    writeFileSync(
      join(cwd, "transfers"),
      transfers
        .map((hex) => `USBDEVFS_REAPURBNDELAY 0 2 0 0 0 ${hex.length / 2} ${hex.length / 2 - 8} 0 ${hex}\n`)
        .join(""),
    );
    return run(["umockdev-run", "-d", "device", "-i", "/dev/bus/usb/003/007=transfers", "--", ...words], cwd);
  }
  const WHOLE = "400204000000040001020304";
  const RUN = "40020200010002000908";

  test("gets the first frame whole, then only the changed run", async () => {
    expect(await mocked("uDMX", [WHOLE, RUN], serveAround("udmx", "1,2,3,4", "1,9,8,4"))).toEqual({
      exit: 0,
      stdout: "",
      stderr: "",
    });
    expect(await mocked("uDMX", [WHOLE], serveAround("udmx", "1,2,3,4", "1,9,8,4"))).toMatchObject({
      exit: 24,
      stderr: expect.stringContaining("did not reach udmx"),
    });
  });

  test("with another name is left alone, unless it is called a clone", async () => {
    expect(await mocked("USBasp", [WHOLE], serveAround("udmx", "1,2,3,4"))).toMatchObject({
      exit: 24,
      stderr: expect.stringContaining("write udmx:3-2,clone"),
    });
    expect((await mocked("USBasp", [WHOLE], serveAround("udmx:3-2,clone", "1,2,3,4"))).exit).toBe(0);
  });

  test("is not taken for a device of another vendor", async () => {
    const { exit, stdout } = await mocked("uDMX", [WHOLE], ["tinkerforge", "dmx", "serve", "--list"], "1234");
    expect([exit, stdout]).toEqual([0, expect.not.stringContaining("udmx")]);
  });

  test("is listed", async () => {
    expect((await mocked("uDMX", [WHOLE], ["tinkerforge", "dmx", "serve", "--list"])).stdout).toMatch(
      /^output=udmx:3-2\nnote=a uDMX\n/,
    );
  });
});

/** A shell function that repeats a command for up to ten seconds, until it succeeds. */
const PATIENT = 'patient() { for try in $(seq 100); do eval "$1" && return; sleep 0.1; done; return 1; }';

test.runIf(has("olad") && process.getuid() === 0)(
  "OLA receives our Art-Net, in a network namespace of its own",
  async () => {
    const script = `
    ip link set lo up; chmod 755 .; mkdir conf; echo 'use_loopback = true' > conf/ola-artnet.conf
    for plugin in dummy osc kinet usbdmx usbserial; do echo 'enabled = false' > conf/ola-$plugin.conf; done
    chown -R nobody conf
    setpriv --reuid=nobody --clear-groups olad -c "$PWD/conf" --no-http --no-register-with-dns-sd 2> log &
    trap "kill $!" EXIT
    ${PATIENT}
    patient 'ss -ltn | grep -q :9010' && patient 'ola_patch -d 1 -p 0 -i -u 0 && ola_uni_info | grep -q Universe'
    tinkerforge dmx serve --output artnet://127.0.0.1/0 -- sh -c 'tinkerforge dmx channels 1=255 3=7; timeout -s INT 2.5 ola_recorder --record show -u 0' > /dev/null
    cat show`;
    expect((await run(["unshare", "-n", "sh", "-c", script], scratchFolder())).stdout).toMatch(/^0 255,0,7,0/m);
  },
);

describe.runIf(has("ip") && process.getuid() === 0)("multicast, in a network namespace of its own", () => {
  test.each(["0.0.0.0", "near"])("takes sACN from dmx serve to a bridge on %s", async (address) => {
    const script = `
    ip link set lo up; ip link add near type veth peer name far; ip link set far up; ip link set near up
    ip address add 192.0.2.1/24 dev near; ip route add default dev near
    ${PATIENT}
    tinkerforge simulate --port 4223 2> /dev/null & stack=$!
    patient 'ss -ltn | grep -q :4223'
    tinkerforge --port 4223 dmx bridge --sacn 7 --address ${address} 2> log & bridge=$!
    trap "kill $stack" EXIT
    patient 'grep -q bridging log'
    tinkerforge dmx serve --output sacn:///7 -- tinkerforge dmx channels 1=255 3=7 --fade 1s
    patient 'tinkerforge --port 4223 dmx channels | grep -x 3=7'
    kill $bridge; wait $bridge; echo exit $? >> log; cat log`;
    const { stdout } = await run(["unshare", "-n", "sh", "-c", script], scratchFolder());
    expect(stdout).toMatch(/^3=7\n.*bridging sACN universe 7 on [\d.]+:5568.*\n.*anyone who can reach this port/);
    expect(stdout).not.toContain("only unicast");
    expect(stdout).toMatch(/\nexit 1\n$/);
  });
});

test("without the optional packages, the error says what to install", async () => {
  const cwd = scratchFolder();
  cpSync("dist", cwd, { recursive: true });
  const { exit, stderr } = await startProgram(
    [join(cwd, "tinkerforge.cjs"), "dmx", "serve", "--port", "0", "--output", "enttec:none"],
    { cwd },
  ).done;
  expect([exit, stderr]).toEqual([24, expect.stringContaining("npm install [--global] @serialport/bindings-cpp@13")]);
});
