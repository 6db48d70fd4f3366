// A fermenter behind a node-opcua server, laid out as a PLC would be and sharing no code with
// Feedpilot: numeric node ids, Floats, millilitres, a pump set in Int16 counts, state codes.
// It admits only encrypted sessions of one user, and waits for a setpoint every four hours.
//
// usage: PLANT_PASSWORD=... node plant.js FOLDER PORT CLIENT_CERTIFICATE
import { readFileSync } from "node:fs";
import { join } from "node:path";
import opcua from "node-opcua";

const { DataType, MessageSecurityMode, SecurityPolicy, StatusCodes } = opcua;
const [folder, port, clientCertificate] = process.argv.slice(2);
const [RUNNING, COMPLETE] = [2, 5];
const LITRES_PER_HOUR_PER_COUNT = 1e-6;

const vessel = { biomass: 0.05, citrate: 0, lipid: 0, oil: 30, nitrogen: 5, volume: 0.6 };
const plc = { state: RUNNING, hours: 0, counts: 0, flow: 0, fed: 0, beat: 0, agentBeat: 0 };

// The kinetics of config/yarrowia.yaml at constant oxygen, by Euler's method.
function grow(hours, feed) {
  const dt = 2e-4;
  for (let step = 0; step < hours / dt; step++) {
    const { biomass, citrate, lipid, oil, nitrogen, volume } = vessel;
    const uptake = (0.989 * oil) / (0.043 + oil);
    const activity = uptake / (1 + oil / 612.18) / (1 + biomass / 59.974);
    const mu = (0.3845 * activity * nitrogen) / (0.02 + nitrogen);
    const beta = (0.1426 * activity * (1 - citrate / 130.9)) / (1 + nitrogen / 0.1229);
    const toCitrate = 1.0416 * beta;
    const toLipid = 0.4792 * beta - (0.0215 * lipid) / (lipid + biomass);
    const oilUse = mu / 0.2386 + 0.0225 * uptake + toCitrate / 0.6826 + toLipid / 0.3574;
    const inflow = (volume / 1000) * (0.714 * mu + 1.59 * toCitrate) * biomass + feed - 0.0026;
    const made = {
      biomass: mu * biomass,
      citrate: toCitrate * biomass,
      lipid: (0.1273 * mu + toLipid) * biomass,
      oil: (917 * feed) / volume - oilUse * biomass,
      nitrogen: -0.1 * mu * biomass,
    };
    for (const [name, rate] of Object.entries(made)) {
      vessel[name] = Math.max(0, vessel[name] + dt * (rate - (inflow / volume) * vessel[name]));
    }
    vessel.volume += dt * inflow;
  }
}

function decidedAt(hours) {
  if (plc.state !== RUNNING || hours < plc.hours) return;
  plc.flow = plc.counts * LITRES_PER_HOUR_PER_COUNT;
  grow(4, plc.flow);
  plc.fed += 4 * plc.flow;
  plc.hours += 4;
  if (plc.hours === 140) {
    plc.state = COMPLETE;
    const profit = 1.29 * vessel.citrate - 133.63 * plc.fed - 15;
    const channels = server.endpoints.flatMap((endpoint) => endpoint.getChannels());
    const security = channels.map((channel) => MessageSecurityMode[channel.securityMode]);
    console.log(`harvest ${JSON.stringify({ profit, security, agentBeat: plc.agentBeat })}`);
  }
}

const certificates = new opcua.OPCUACertificateManager({
  rootFolder: join(folder, "pki"),
  automaticallyAcceptUnknownCertificate: false,
});
await certificates.initialize();
if (clientCertificate) await certificates.trustCertificate(readFileSync(clientCertificate));

const server = new opcua.OPCUAServer({
  host: "127.0.0.1",
  hostname: "127.0.0.1",
  port: Number(port),
  securityModes: [MessageSecurityMode.SignAndEncrypt],
  securityPolicies: [SecurityPolicy.Basic256Sha256, SecurityPolicy.Aes256_Sha256_RsaPss],
  serverCertificateManager: certificates,
  userCertificateManager: new opcua.OPCUACertificateManager({ rootFolder: join(folder, "users") }),
  allowAnonymous: false,
  userManager: {
    isValidUser: (user, password) => user === "feedpilot" && password === process.env.PLANT_PASSWORD,
  },
});
await server.initialize();

const space = server.engine.addressSpace;
const namespace = space.registerNamespace("urn:example:plc");
const fermenter = namespace.addObject({
  organizedBy: space.rootFolder.objects,
  browseName: "Fermenter",
  nodeId: "i=5000",
});

function tag(id, browseName, dataType, get, { set, unit } = {}) {
  const access = set ? "CurrentRead | CurrentWrite" : "CurrentRead";
  const variable = namespace.addVariable({
    componentOf: fermenter,
    nodeId: `i=${id}`,
    browseName,
    dataType,
    accessLevel: access,
    userAccessLevel: access,
    minimumSamplingInterval: 100,
    value: {
      get: () => new opcua.Variant({ dataType, value: get() }),
      set: set && ((variant) => (set(variant.value), StatusCodes.Good)),
    },
  });
  if (unit) {
    namespace.addVariable({
      propertyOf: variable,
      nodeId: `i=${id + 100}`,
      browseName: { name: "EngineeringUnits", namespaceIndex: 0 },
      dataType: "EUInformation",
      value: { dataType: DataType.ExtensionObject, value: opcua.makeEUInformation("", unit, unit) },
    });
  }
}

tag(5001, "Lot", "String", () => "L-0042");
tag(5002, "Phase", "Int32", () => plc.state);
tag(5003, "Elapsed", "UInt32", () => plc.hours * 60, { unit: "min" });
["biomass", "citrate", "oil", "nitrogen"].forEach((name, index) =>
  tag(5010 + index, name, "Float", () => vessel[name], { unit: "g/l" }),
);
tag(5014, "volume", "Float", () => vessel.volume * 1000, { unit: "ml" });
tag(5020, "PumpSP", "Int16", () => plc.counts, { set: (counts) => (plc.counts = counts) });
tag(5021, "PumpPV", "Float", () => plc.flow * 1000, { unit: "ml/h" });
tag(5022, "DecidedAt", "Double", () => plc.hours, { set: decidedAt });
tag(5030, "Beat", "UInt16", () => plc.beat);
tag(5031, "AgentBeat", "UInt16", () => plc.agentBeat, { set: (beat) => (plc.agentBeat = beat) });

await server.start();
setInterval(() => (plc.beat = (plc.beat + 1) % 65536), 200);
console.log(`ready ${server.certificateFile}`);

// The test holds our input open, so the server cannot outlive it.
process.stdin.on("end", () => process.exit()).resume();
