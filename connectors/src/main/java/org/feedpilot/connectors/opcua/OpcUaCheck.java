package org.feedpilot.connectors.opcua;

import static org.feedpilot.connectors.CheckResult.Level.FAULT;
import static org.feedpilot.connectors.CheckResult.Level.OK;
import static org.feedpilot.connectors.CheckResult.Level.WARNING;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiPredicate;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.opcua.ReactorTags.Output;
import org.feedpilot.connectors.opcua.ReactorTags.Sensor;
import org.feedpilot.connectors.opcua.TagFaults.Use;

/**
 * Tests each tag's presence, type, access and unit with the code that a running link uses. Writes
 * are prepared and never sent.
 */
final class OpcUaCheck {
  private final ServerSettings server;
  private final OpcUaSession session;
  private final TagResolver directory;
  private final Scan scan;
  private final Deadline stall;
  private final BiPredicate<String, String> sameUnit;
  private final List<CheckResult> findings;

  /** The level of the test under way, unless it fails. */
  private CheckResult.Level level = OK;

  private OpcUaCheck(
      ServerSettings server,
      OpcUaSession session,
      List<Tag> tags,
      BiPredicate<String, String> sameUnit,
      List<CheckResult> findings)
      throws OpcUaException {
    this.server = server;
    this.session = session;
    this.sameUnit = sameUnit;
    this.findings = findings;
    directory = new TagResolver(session);
    directory.lookUp(tags);
    scan = new Scan(session, directory, tags);
    stall = Deadline.in(server.timing().heartbeatTimeout());
  }

  static List<CheckResult> check(
      ServerSettings server, List<ReactorTags> reactors, BiPredicate<String, String> sameUnit) {
    var findings = new ArrayList<CheckResult>();
    try (OpcUaSession session = new SessionOpener(server).open()) {
      String security = SessionOpener.describe(session.client().getConfig().getEndpoint());
      findings.add(new CheckResult(OK, server.endpoint(), "Connected, " + security + "."));
      var tags = reactors.stream().flatMap(reactor -> reactor.all().stream()).toList();
      var inspection = new OpcUaCheck(server, session, tags, sameUnit, findings);
      inspection.subscription(reactors);
      for (ReactorTags reactor : reactors) {
        inspection.reactor(reactor);
      }
    } catch (OpcUaException fault) {
      findings.add(new CheckResult(FAULT, server.endpoint(), fault.reason()));
    }
    return findings;
  }

  private void subscription(List<ReactorTags> reactors) throws OpcUaException {
    var stations =
        reactors.stream()
            .map(tags -> new ReactorChannel("", tags, server.timing(), new LongAdder()))
            .toList();
    var doorbell = new ChangeSubscription(session, server.timing(), () -> {});
    doorbell.install(stations, directory);
    Duration revised = doorbell.revisedInterval();
    if (!stations.stream().allMatch(doorbell::watches)) {
      warn(server.endpoint(), "The server will not watch every tag, so the agent will poll them.");
    } else if (revised.compareTo(server.timing().interval().multipliedBy(2)) > 0) {
      warn(server.endpoint(), "The server samples only every " + revised.toMillis() + " ms.");
    }
    doorbell.remove();
  }

  private void reactor(ReactorTags tags) {
    String name = tags.reactor() + " ";
    tags.batch().ifPresent(batch -> batch(name, batch));
    tags.sensors().forEach(sensor -> sensor(name + sensor.variable(), sensor));
    for (Output output : tags.setpoints()) {
      test(name + output.action() + " setpoint", output.tag(), () -> setpoint(output));
    }
    for (ReactorTags.Applied applied : tags.readBacks()) {
      test(name + applied.action() + " read-back", applied.tag(), () -> measured(applied.tag()));
    }
    tags.plantHeartbeat().ifPresent(tag -> test(name + "plant heartbeat", tag, () -> moves(tag)));
    tags.agentHeartbeat().ifPresent(tag -> test(name + "agent heartbeat", tag, () -> counts(tag)));
    tags.decidedAt().ifPresent(tag -> test(name + "decision time", tag, () -> takesHours(tag)));
    if (!tags.setpoints().isEmpty() && tags.agentHeartbeat().isEmpty()) {
      warn(name + "agent heartbeat", "None is set, so the plant cannot tell if the agent dies.");
    }
  }

  private void batch(String name, ReactorTags.Batch batch) {
    test(
        name + "batch id",
        batch.id(),
        () -> scan.get(batch.id()).value().isNull() ? "is empty" : quoted(batch.id()));
    test(
        name + "batch state",
        batch.state(),
        () ->
            quoted(batch.state())
                + ", which is "
                + scan.state(batch).name().toLowerCase(Locale.ROOT));
    test(name + "batch time", batch.time(), () -> measured(batch.time()));
  }

  private void sensor(String subject, Sensor sensor) {
    Tag tag = sensor.tag();
    test(subject, tag, () -> measured(tag));
    if (sensor.sampledAt().isPresent()) {
      Tag time = sensor.sampledAt().get();
      test(subject + " sample time", time, () -> sampleTime(time));
    }
  }

  private String sampleTime(Tag tag) throws OpcUaException {
    return directory.get(tag).type() == OpcUaDataType.DateTime ? "is a date" : measured(tag);
  }

  /** A probe that is off between batches is worth a warning, but is no fault of the file. */
  private String measured(Tag tag) throws OpcUaException {
    double value = scan.measurement(tag);
    StatusCode status = scan.get(tag).statusCode();
    if (!status.isGood() || Double.isNaN(value)) {
      level = WARNING;
      return "has no good value now (" + OpcUaException.name(status) + ")";
    }
    String served = ResolvedTag.text(tag.toServer(value));
    String taken = ResolvedTag.text(value);
    return "reads " + served + (taken.equals(served) ? "" : ", which converts to " + taken);
  }

  private String quoted(Tag tag) throws OpcUaException {
    return "reads \"" + scan.text(tag) + "\"";
  }

  private String setpoint(Output output) throws OpcUaException {
    ResolvedTag variable = directory.get(output.tag());
    // Both ends show whether the type is wide enough, and the odd shares whether it is fine enough.
    for (double share : new double[] {0, 0.137, 0.37, 0.61, 1}) {
      variable.write(
          variable.setpoint(output, output.min() + share * (output.max() - output.min())));
    }
    String seen = "is writable and " + measured(output.tag());
    double stop = output.min() == 0 ? variable.stop(output).doubleValue() : 0;
    if (stop < 0 && output.tag().scale() > 0) {
      level = WARNING;
      return seen
          + ". A stop is written as "
          + ResolvedTag.text(stop)
          + ": check that the plant takes it";
    }
    return seen;
  }

  private String counts(Tag tag) throws OpcUaException {
    ResolvedTag variable = directory.get(tag);
    variable.write(variable.counter(1));
    return "is writable";
  }

  private String takesHours(Tag tag) throws OpcUaException {
    ResolvedTag variable = directory.get(tag);
    variable.write(variable.number(tag.toServer(1)));
    return "is writable";
  }

  private String moves(Tag tag) throws OpcUaException {
    double first = scan.number(tag);
    while (new Scan(session, directory, List.of(tag)).number(tag) == first) {
      if (stall.passed()) {
        throw new OpcUaException(
            tag.name() + " stands still. The plant's controller must keep changing it.");
      }
      LockSupport.parkNanos(server.timing().interval().toNanos());
    }
    return "is counting";
  }

  private void test(String subject, Tag tag, Use<String> test) {
    level = OK;
    try {
      ResolvedTag variable = directory.get(tag);
      String seen = test.get();
      String text = tag.name() + " (" + variable.type() + unit(variable) + ") " + seen + ".";
      findings.add(new CheckResult(level, subject, text));
    } catch (OpcUaException fault) {
      findings.add(new CheckResult(FAULT, subject, fault.reason()));
    }
  }

  private String unit(ResolvedTag variable) throws OpcUaException {
    String wanted = variable.tag().unit();
    String stated = AddressSpaceBrowser.unit(session, variable.node());
    if (stated.isEmpty()) {
      return wanted.isEmpty() ? "" : ", unit not stated, taken as " + wanted;
    }
    if (!wanted.isEmpty() && !sameUnit.test(stated, wanted)) {
      throw new OpcUaException(
          variable.tag().name()
              + " is in "
              + stated
              + " on the server, but is taken as "
              + wanted
              + ". Set unit: "
              + stated
              + " on the tag.");
    }
    return ", " + stated;
  }

  private void warn(String subject, String text) {
    findings.add(new CheckResult(WARNING, subject, text));
  }
}
