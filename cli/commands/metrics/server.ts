import { createServer, type Server, type ServerResponse } from "node:http";

const MAX_CLIENTS = 128;
/** For a request to arrive in full. */
const REQUEST_TIMEOUT_MS = 10_000;
const CHECK_EVERY_MS = 1000;
/** Without any traffic, as with a client that does not take its answer. */
const IDLE_TIMEOUT_MS = 60_000;

const TEXT = "text/plain; charset=utf-8";
const HTML = "text/html; charset=utf-8";
const EXPOSITION = "text/plain; version=0.0.4; charset=utf-8";
const PAGE = `<!doctype html>
<title>Tinkerforge metrics</title>
<h1>Tinkerforge metrics</h1>
<p>The readings are at <a href="metrics">/metrics</a>.</p>
`;

/** Of a request, only the method and the path count, so it cannot choose what is read or from where. */
export function createMetricsServer(scrape: () => Promise<string>, requestTimeout = REQUEST_TIMEOUT_MS): Server {
  const limits = { requestTimeout, headersTimeout: requestTimeout, connectionsCheckingInterval: CHECK_EVERY_MS };
  const server = createServer(limits, ({ method, url = "" }, response) => {
    const [path] = url.split("?");
    if (path !== "/" && path !== "/metrics") {
      send(response, 404, TEXT, "Not found. The readings are at /metrics.\n");
    } else if (method !== "GET" && method !== "HEAD") {
      response.setHeader("Allow", "GET, HEAD");
      send(response, 405, TEXT, "Only GET and HEAD are allowed.\n");
    } else if (path === "/") {
      send(response, 200, HTML, PAGE);
    } else {
      scrape().then(
        (text) => send(response, 200, EXPOSITION, text),
        () => send(response, 500, TEXT, "The readings have failed. The server's log says why.\n"),
      );
    }
  });
  server.maxConnections = MAX_CLIENTS;
  server.timeout = IDLE_TIMEOUT_MS;
  return server;
}

/** Node leaves the body out for HEAD. */
function send(response: ServerResponse, status: number, type: string, body: string): void {
  response.writeHead(status, {
    "Content-Type": type,
    "Content-Length": Buffer.byteLength(body),
    "Cache-Control": "no-store",
  });
  response.end(body);
}
