// The least that reads one temperature with the official package. Argument: the port.
const { IPConnection, BrickletTemperatureV2 } = require("tinkerforge");

const ipcon = new IPConnection();
const sensor = new BrickletTemperatureV2("Tmp", ipcon);
ipcon.on(IPConnection.CALLBACK_CONNECTED, () =>
  sensor.getTemperature((temperature) => {
    console.log(`temperature=${temperature}`);
    process.exit();
  }),
);
ipcon.connect("127.0.0.1", Number(process.argv[2]));
