package org.feedpilot.connectors.opcua;

import static org.feedpilot.connectors.CheckResult.Level.FAULT;
import static org.feedpilot.connectors.CheckResult.Level.OK;
import static org.feedpilot.connectors.CheckResult.Level.WARNING;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiPredicate;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.Command;
import org.feedpilot.connectors.Deadline;
import org.feedpilot.connectors.PlantDates;
import org.feedpilot.connectors.PlantText;
import org.feedpilot.connectors.Signal;
import org.feedpilot.connectors.opcua.ReactorTags.SensorTag;
import org.feedpilot.connectors.opcua.ReactorTags.SetpointTag;
import org.feedpilot.connectors.opcua.TagFaults.TagAccess;

/**
 * Tests each tag's presence, type, access and unit with the code that a running link uses. Writes
 * are prepared and never sent.
 */
final class OpcUaCheck {
  private final ServerSettings server;
  private final OpcUaSession session;
  private final TagResolver resolver;
  private final Scan scan;
  private final Deadline stall;
  private final BiPredicate<String, String> sameUnit;
  private final List<CheckResult> results;

  /** The level of the test under way, unless it fails. */
  private CheckResult.Level level = OK;

  private OpcUaCheck(
      ServerSettings server,
      OpcUaSession session,
      List<Tag> tags,
      BiPredicate<String, String> sameUnit,
      List<CheckResult> results)
      throws OpcUaException {
    this.server = server;
    this.session = session;
    this.sameUnit = sameUnit;
    this.results = results;
    resolver = new TagResolver(session);
    resolver.lookUp(tags);
    scan = new Scan(session, resolver, tags);
    stall = Deadline.in(server.timing().heartbeatTimeout());
  }

  static List<CheckResult> check(
      ServerSettings server,
      List<ReactorChannel> reactors,
      BiPredicate<String, String> sameUnit,
      boolean shared) {
    var results = new ArrayList<CheckResult>();
    try (OpcUaSession session = new SessionOpener(server, shared).open()) {
      String security = SessionOpener.describe(session.client().getConfig().getEndpoint());
      results.add(new CheckResult(OK, server.endpoint(), "Connected, " + security + "."));
      var tags = reactors.stream().flatMap(reactor -> reactor.tags.all().stream()).toList();
      var check = new OpcUaCheck(server, session, tags, sameUnit, results);
      check.subscription(reactors);
      if (shared) {
        check.sessionTimeout();
      }
      reactors.forEach(reactor -> check.reactor(reactor.tags));
    } catch (OpcUaException fault) {
      results.add(new CheckResult(FAULT, server.endpoint(), fault.reason()));
    }
    return results;
  }

  private void subscription(List<ReactorChannel> channels) throws OpcUaException {
    var subscription =
        new ChangeSubscription(session, server.timing(), () -> {}).install(channels, resolver);
    Duration revised = subscription.revisedInterval();
    if (!channels.stream().allMatch(subscription::covers)) {
      warn(server.endpoint(), "The server will not watch every tag, so the agent will poll them.");
    } else if (revised.compareTo(server.timing().interval().multipliedBy(2)) > 0) {
      warn(server.endpoint(), "The server samples only every " + revised.toMillis() + " ms.");
    }
    subscription.remove();
  }

  private void sessionTimeout() throws OpcUaException {
    Duration granted = session.grantedTimeout();
    if (granted.compareTo(SessionOpener.SHARED_SESSION_TIMEOUT.multipliedBy(2)) > 0) {
      warn(
          server.endpoint(),
          "The server keeps a silent session for "
              + granted.toSeconds()
              + " s, and a fleet's takeover waits for that. Lower its least session timeout.");
    }
  }

  private void reactor(ReactorTags tags) {
    String name = tags.reactor() + " ";
    tags.batch().ifPresent(batch -> batch(name, batch));
    for (SensorTag sensor : tags.sensors()) {
      String subject = name + sensor.variable();
      test(subject, sensor.tag(), () -> measured(sensor.tag()));
      sensor.sampledAt().ifPresent(it -> test(subject + " sample time", it, () -> sampleTime(it)));
    }
    for (SetpointTag output : tags.setpoints()) {
      test(name + output.action() + " setpoint", output.tag(), () -> setpoint(output));
      output
          .amount()
          .ifPresent(tag -> test(name + output.action() + " amount", tag, () -> takesNumber(tag)));
    }
    for (ReactorTags.ApplyTag bit : tags.applyBits()) {
      test(name + "apply bit", bit.tag(), () -> takesCounter(bit.tag()));
    }
    for (ReactorTags.ReadBackTag applied : tags.readBacks()) {
      test(
          name + applied.action() + (applied.cumulative() ? " total" : " read-back"),
          applied.tag(),
          () -> measured(applied.tag()));
    }
    tags.plantHeartbeat().ifPresent(tag -> test(name + "plant heartbeat", tag, () -> changes(tag)));
    tags.agentHeartbeat()
        .ifPresent(tag -> test(name + "agent heartbeat", tag, () -> takesCounter(tag)));
    tags.decidedAt().ifPresent(tag -> test(name + "decision time", tag, () -> takesNumber(tag)));
    if (!tags.setpoints().isEmpty() && tags.agentHeartbeat().isEmpty()) {
      warn(
          name + "agent heartbeat",
          "None is set, so the plant has no watchdog. " + Command.Heartbeat.UNWATCHED);
    }
    if (!tags.setpoints().isEmpty()
        && tags.plantHeartbeat().isEmpty()
        && tags.batch().flatMap(ReactorTags.BatchTags::time).isEmpty()) {
      warn(
          name + "plant heartbeat",
          "None is set, and the plant shows no clock. If the controller stops while its server answers, the agent takes the old values for current.");
    }
  }

  private void batch(String name, ReactorTags.BatchTags batch) {
    batch
        .id()
        .ifPresent(
            tag ->
                test(
                    name + "batch id",
                    tag,
                    () -> scan.get(tag).value().isNull() ? "is empty" : quoted(tag)));
    batch.state().ifPresent(tag -> test(name + "batch state", tag, () -> state(tag, batch)));
    batch.time().ifPresent(tag -> test(name + "batch time", tag, () -> measured(tag)));
    batch.started().ifPresent(tag -> test(name + "batch start", tag, () -> started(tag)));
  }

  private String state(Tag tag, ReactorTags.BatchTags batch) throws OpcUaException {
    return quoted(tag)
        + ", which is "
        + scan.state(tag, batch.states()).name().toLowerCase(Locale.ROOT);
  }

  /** The age shows at once if the plant's clock or time zone is wrong. */
  private String started(Tag tag) throws OpcUaException {
    Instant date = scan.get(tag).value().isNull() ? Instant.EPOCH : scan.date(tag);
    if (!PlantDates.isSet(date)) {
      return "holds no date now";
    }
    Duration age = Duration.between(date, Instant.now());
    String hours = String.format(Locale.ROOT, "%.2f h", age.abs().toSeconds() / 3600.0);
    if (age.isNegative()) {
      level = WARNING;
      return "reads "
          + date
          + ", which is "
          + hours
          + " ahead. Check the plant's clock and the tag's zone";
    }
    return "reads " + date + ", which is " + hours + " ago";
  }

  private String sampleTime(Tag tag) throws OpcUaException {
    boolean dated =
        resolver.get(tag).type() == OpcUaDataType.DateTime
            || (scan.get(tag).value().value() instanceof String
                && scan.sampled(tag) instanceof Signal.Sampled.At);
    return dated ? "is a date" : measured(tag);
  }

  /** A probe may be off between batches, so a bad value is only a warning. */
  private String measured(Tag tag) throws OpcUaException {
    double value = scan.measurement(tag);
    StatusCode status = scan.get(tag).statusCode();
    if (!status.isGood() || Double.isNaN(value)) {
      level = WARNING;
      return "has no good value now (" + OpcUaException.name(status) + ")";
    }
    String served = PlantText.number(tag.toServer(value));
    String taken = PlantText.number(value);
    return "reads " + served + (taken.equals(served) ? "" : ", which converts to " + taken);
  }

  private String quoted(Tag tag) throws OpcUaException {
    return "reads \"" + scan.text(tag) + "\"";
  }

  private String setpoint(SetpointTag output) throws OpcUaException {
    ResolvedTag variable = resolver.get(output.tag());
    // The ends of the range test the type's width, and the odd fractions its resolution.
    for (double fraction : new double[] {0, 0.137, 0.37, 0.61, 1}) {
      variable.write(
          variable.setpoint(output, output.min() + fraction * (output.max() - output.min())));
    }
    String seen = "is writable and " + measured(output.tag());
    double stop = output.min() == 0 ? variable.stop(output).doubleValue() : 0;
    if (stop < 0 && output.tag().scale() > 0) {
      level = WARNING;
      return "%s. A stop is written as %s: check that the plant takes it"
          .formatted(seen, PlantText.number(stop));
    }
    return seen;
  }

  private String takesCounter(Tag tag) throws OpcUaException {
    ResolvedTag variable = resolver.get(tag);
    variable.write(variable.counter(1));
    requireElement(tag);
    return "is writable";
  }

  private String takesNumber(Tag tag) throws OpcUaException {
    resolver.get(tag).writeQuantity(1);
    requireElement(tag);
    return "is writable";
  }

  /** A tag that is only written need not be readable, unless it is in an array. */
  private void requireElement(Tag tag) throws OpcUaException {
    if (tag.encoding().index().isPresent()) {
      scan.get(tag);
    }
  }

  private String changes(Tag tag) throws OpcUaException {
    double first = scan.number(tag);
    while (new Scan(session, resolver, List.of(tag)).number(tag) == first) {
      if (stall.passed()) {
        throw tag.error("stands still. The plant's controller must keep changing it.");
      }
      LockSupport.parkNanos(server.timing().interval().toNanos());
    }
    return "is counting";
  }

  private void test(String subject, Tag tag, TagAccess<String> test) {
    level = OK;
    try {
      ResolvedTag variable = resolver.get(tag);
      String seen = test.get();
      String text = tag.name() + " (" + variable.type() + unit(variable) + ") " + seen + ".";
      results.add(new CheckResult(level, subject, text));
    } catch (OpcUaException fault) {
      results.add(new CheckResult(FAULT, subject, fault.reason()));
    }
  }

  private String unit(ResolvedTag variable) throws OpcUaException {
    Tag tag = variable.tag();
    String wanted = tag.unit();
    String stated = AddressSpaceBrowser.unit(session, variable.node());
    if (stated.isEmpty()) {
      return wanted.isEmpty() ? "" : ", unit not stated, taken as " + wanted;
    }
    if (!wanted.isEmpty() && !sameUnit.test(stated, wanted)) {
      throw tag.error(
          "is in %s on the server, but is taken as %s. Set unit: %s on the tag."
              .formatted(stated, wanted, stated));
    }
    return ", " + stated;
  }

  private void warn(String subject, String text) {
    results.add(new CheckResult(WARNING, subject, text));
  }
}
