// The least that the mqtt package can do in a bridge's place. It returns each message on bare/request, and answers
// {topic, count, period} on bare/flood with that many messages like a bridge's callbacks. Argument: the broker's port.
const { once } = require("node:events");
const { connect } = require("mqtt");

const client = connect({ host: "127.0.0.1", port: Number(process.argv[2]), reconnectPeriod: 0 });
client.stream.setNoDelay(true);
client.subscribe(["bare/request", "bare/flood"], () => console.error("ready"));
client.on("message", (topic, payload) => {
  if (topic === "bare/request") client.publish("bare/response", payload);
  else flood(JSON.parse(payload));
});

async function flood({ topic, count, period }) {
  client.stream.setMaxListeners(0);
  for (let sent = 0; sent < count; sent++) {
    client.publish(topic, `{"temperature": ${sent % period}}`);
    if (client.stream.writableNeedDrain) await once(client.stream, "drain");
  }
}
