// Drives one batch of Feedpilot's sandbox, in lock step, from a node-opcua client with encryption.
// It follows the batch by subscription and keeps the oil near 20 g/L.
//
// usage: node client.js FOLDER ENDPOINT SANDBOX_PKI
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import opcua from "node-opcua";

const { AttributeIds, DataType, MessageSecurityMode, SecurityPolicy } = opcua;
const [folder, endpoint, sandboxPki] = process.argv.slice(2);

const certificates = new opcua.OPCUACertificateManager({
  rootFolder: join(folder, "pki"),
  automaticallyAcceptUnknownCertificate: false,
});
await certificates.initialize();
const client = opcua.OPCUAClient.create({
  applicationName: "Interop",
  clientCertificateManager: certificates,
  securityMode: MessageSecurityMode.SignAndEncrypt,
  securityPolicy: SecurityPolicy.Basic256Sha256,
  connectionStrategy: { maxRetry: 0 },
});

// Each side is given the other's certificate, as at commissioning.
await client.createDefaultCertificate();
copyFileSync(client.certificateFile, join(sandboxPki, "trusted", "client.pem"));
await certificates.trustCertificate(readFileSync(join(sandboxPki, "own", "certificate.der")));

await client.connect(endpoint);
const session = await client.createSession();
const index = (await session.readNamespaceArray()).indexOf("urn:feedpilot:sandbox");
const item = (name) => ({ nodeId: `ns=${index};s=BR1.${name}`, attributeId: AttributeIds.Value });
const read = async (...names) => (await session.read(names.map(item))).map((v) => v.value.value);
const write = async (name, value) =>
  (await session.write({ ...item(name), value: { value: { dataType: DataType.Double, value } } }))
    .name;

const subscription = await session.createSubscription2({
  requestedPublishingInterval: 50,
  publishingEnabled: true,
});
const clock = await subscription.monitor(
  item("Batch.Time"),
  { samplingInterval: 20 },
  opcua.TimestampsToReturn.Both,
);
let notified = -1;
clock.on("changed", (value) => (notified = value.value.value));

const report = { decisions: 0, refusal: await write("Setpoints.feed", NaN) };
for (;;) {
  const [state, hours, oil] = await read("Batch.State", "Batch.Time", "Sensors.oil");
  if (state === "complete") break;
  if (state === "running" && notified === hours) {
    const feed = Math.min(0.02, Math.max(0, 0.0005 * (20 - oil)));
    const answers = [await write("Setpoints.feed", feed), await write("DecidedAt", hours)];
    if (answers.some((answer) => answer !== "Good")) throw new Error(`refused: ${answers}`);
    report.decisions++;
  }
  await new Promise((resume) => setTimeout(resume, 20));
}

report.security = MessageSecurityMode[session.endpoint.securityMode];
console.log(`harvest ${JSON.stringify(report)}`);
await client.disconnect();
process.exit();
