// Times one job on the official package or on ours, and prints the milliseconds and the number of wrong answers.
// Arguments: "official" or "ours", the port, the job, and a count.
const [who, port, job, total] = process.argv.slice(2);

async function official() {
  const { IPConnection, BrickletTemperatureV2 } = require("tinkerforge");
  const ipcon = new IPConnection();
  const sensor = new BrickletTemperatureV2("XYZ", ipcon);
  await new Promise((resolve) => {
    ipcon.on(IPConnection.CALLBACK_CONNECTED, resolve);
    ipcon.connect("127.0.0.1", Number(port));
  });
  return {
    get: () => new Promise((resolve) => sensor.getTemperature(resolve)),
    each: (handler) => sensor.on(BrickletTemperatureV2.CALLBACK_TEMPERATURE, handler),
    start: () => sensor.getChipTemperature(),
  };
}

async function ours() {
  const { connect } = await import("tinkerforge-cli");
  const sensor = await (await connect({ port: Number(port) })).device("temperature-v2-bricklet", "XYZ");
  return {
    get: async () => (await sensor.getTemperature()).temperature,
    async each(handler) {
      for await (const { temperature } of sensor.callbacks("temperature")) handler(temperature);
    },
    start: () => sensor.getChipTemperature(),
  };
}

(who === "ours" ? ours() : official()).then(async ({ get, each, start }) => {
  const expected = await get();
  const startedAt = performance.now();
  let [count, wrong] = [0, 0];
  if (job === "getters") for (; count < total; count++) wrong += (await get()) !== expected;
  else {
    await new Promise((resolve) => {
      each((value) => {
        wrong += value !== count % 5000;
        if (++count === Number(total)) resolve();
      });
      start();
    });
  }
  console.log(performance.now() - startedAt, wrong);
  process.exit();
});
