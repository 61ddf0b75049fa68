// What the USB outputs do with answers that the mocked interfaces of interfaces.test.ts cannot give.
import { expect, test, vi } from "vitest";
import { loadOptional } from "../../../cli/dmx/serve/load-optional.ts";
import { parseOutput } from "../../../cli/dmx/serve/parse-output.ts";

vi.mock("../../../cli/dmx/serve/load-optional.ts");
vi.mock("../../../cli/dmx/serve/udmx-search.ts", () => ({
  listUdmxCandidates: async () => [{ port: "1-1", bus: 1, address: 2, isGenuine: true }],
  isPluggedIn: () => true,
}));

async function udmxThatStalls(times) {
  const transfers = [];
  const controlTransfer = (_type, _request, _length, first, levels, done) => {
    transfers.push([first, ...levels]);
    done(transfers.length <= times ? new Error("LIBUSB_TRANSFER_STALL") : undefined);
  };
  loadOptional.mockReturnValue({
    getDeviceList: () => [{ busNumber: 1, deviceAddress: 2, open() {}, controlTransfer }],
  });
  return { transfers, port: await parseOutput("udmx").open() };
}

test("levels that a uDMX has stalled are sent again", async () => {
  const { transfers, port } = await udmxThatStalls(1);
  await port.send(Uint8Array.of(5, 6), false);
  expect(transfers).toEqual(Array(2).fill([0, 5, 6]));
});

test("a uDMX that keeps stalling is a failure", async () => {
  const { port } = await udmxThatStalls(Infinity);
  await expect(port.send(Uint8Array.of(5), false)).rejects.toThrow(/STALL/);
});

test.each([
  ["/dev/null", undefined],
  ["/no/such/port", "it was unplugged"],
])(
  "where the library cannot tell the baud rate, the file %s tells whether an Enttec is there",
  async (path, failure) => {
    const serial = { getBaudRate: () => Promise.reject(new Error("not implemented on this system")) };
    loadOptional.mockReturnValue({ autoDetect: () => ({ open: async () => serial }) });
    const port = await parseOutput(`enttec:${path}`).open();
    expect(await port.send(Uint8Array.of(1), true).catch(({ message }) => message)).toBe(failure);
  },
);
