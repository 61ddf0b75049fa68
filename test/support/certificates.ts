// X.509 certificates made on the spot. Node can sign but not issue, and the tests may not count on openssl.
import { generateKeyPairSync, sign, X509Certificate } from "node:crypto";

function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = body;
  const size = length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return Buffer.concat([Buffer.of(tag, ...size), body]);
}
const sequence = (...parts) => der(0x30, ...parts);
const oid = (hex) => der(0x06, Buffer.from(hex, "hex"));
const nameOf = (commonName) => sequence(der(0x31, sequence(oid("550403"), der(0x0c, commonName))));
const inDays = (days) => der(0x18, new Date(Date.now() + days * 86_400_000).toISOString().replace(/[-:T]|\.\d+/g, ""));

const ECDSA_WITH_SHA256 = sequence(oid("2a8648ce3d040302"));
const IS_AUTHORITY = sequence(oid("551d13"), der(0x04, sequence(der(0x01, [0xff]))));

function certify(name, extension, { issuer, days = 1 } = {}) {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const signed = sequence(
    der(0xa0, der(0x02, [2])),
    der(0x02, [1]),
    ECDSA_WITH_SHA256,
    nameOf(issuer?.name ?? name),
    sequence(inDays(-2), inDays(days)),
    nameOf(name),
    publicKey.export({ type: "spki", format: "der" }),
    der(0xa3, sequence(extension)),
  );
  const signature = der(0x03, [0], sign("sha256", signed, issuer?.key ?? privateKey));
  const cert = new X509Certificate(sequence(signed, ECDSA_WITH_SHA256, signature)).toString();
  return { name, cert, key: privateKey.export({ type: "pkcs8", format: "pem" }) };
}

/** An authority with its `cert`. `issue` gives a server's `{ key, cert }` for an IPv4 address, valid for `days` more. */
export function createAuthority(name) {
  const issuer = certify(name, IS_AUTHORITY);
  function issue(address, days) {
    const altName = sequence(oid("551d11"), der(0x04, sequence(der(0x87, address.split(".").map(Number)))));
    const { key, cert } = certify("broker", altName, { issuer, days });
    return { key, cert };
  }
  return { cert: issuer.cert, issue };
}
