package org.feedpilot.cli.operation;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.config.FleetConfig;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.config.ServerConfig;
import org.feedpilot.agent.notification.Notifier;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.CheckResult.Level;
import org.feedpilot.connectors.Lease;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.opcua.VariableList;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.process.Action;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

@Command(
    name = "check",
    description = "Test an agent file against the live plant, writing nothing.")
public final class CheckCommand extends Subcommand implements Callable<Integer> {

  @Option(names = "--config", required = true, paramLabel = "FILE", description = "Agent file.")
  private Path config;

  @Option(
      names = "--list",
      description = "Instead, list the tags of its OPC UA servers, and suggest which is which.")
  private boolean list;

  @Option(names = "--notify", description = "Also send a test to each channel of notifications.")
  private boolean sendTest;

  @Override
  public Integer call() {
    return list ? list(AgentFile.serversOf(config)) : check(AgentFile.linksOf(config));
  }

  private int check(Map<String, Link> links) {
    var all = new ArrayList<CheckResult>();
    Optional<FleetConfig> fleet = AgentFile.fleetOf(config);
    fleet.ifPresent(
        it ->
            links
                .values()
                .forEach(
                    link -> it.reactors().forEach(reactor -> link.carry(reactor, Lease.NONE))));
    for (var link : links.entrySet()) {
      List<CheckResult> results = link.getValue().check();
      print(link.getKey(), results.stream().map(CheckCommand::row).toList());
      all.addAll(results);
    }
    List<CheckResult> channels = Notifier.check(AgentFile.notificationsOf(config), sendTest);
    if (!channels.isEmpty()) {
      print("notify", channels.stream().map(CheckCommand::row).toList());
      all.addAll(channels);
    }
    // Last, so that tags can be tested before there is a policy.
    List<ReactorConfig> reactors = AgentFile.reactorsOf(config);
    fleet.ifPresent(it -> all.addAll(check(it, reactors)));
    List<CheckResult> duties =
        reactors.stream().flatMap(reactor -> operatorDuties(reactor).stream()).toList();
    if (!duties.isEmpty()) {
      print("by hand", duties.stream().map(CheckCommand::row).toList());
    }
    long faults = all.stream().filter(result -> result.level() == Level.FAULT).count();
    long warnings = all.stream().filter(result -> result.level() == Level.WARNING).count();
    out().println("Faults: " + faults + ". Warnings: " + warnings + ". Nothing was written.");
    return faults == 0 ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private List<CheckResult> check(FleetConfig fleet, List<ReactorConfig> reactors) {
    double hours =
        reactors.stream()
            .filter(it -> fleet.shares(it.name()))
            .mapToDouble(it -> it.process().grid().end())
            .max()
            .orElse(0);
    var results = new ArrayList<>(fleet.topic().check(Duration.ofHours((long) Math.ceil(hours))));
    reactors.stream()
        .filter(it -> fleet.shares(it.name()) && !it.resume() && it.plant().takesSetpoints())
        .findFirst()
        .map(
            it ->
                new CheckResult(
                    Level.WARNING,
                    it.name(),
                    "Without \"resume: true\", a reactor goes to advisory mode whenever it moves."))
        .ifPresent(results::add);
    print("fleet " + fleet.topic().fleet(), results.stream().map(CheckCommand::row).toList());
    return results;
  }

  /** What the plant leaves to a person. */
  private static List<CheckResult> operatorDuties(ReactorConfig reactor) {
    var duties = new ArrayList<String>();
    if (reactor.links().isEmpty()) {
      duties.add(
          "It has no link. An operator starts each batch, enters its samples, and gives what is advised.");
    } else {
      if (!reactor.plant().reportsBatch()) {
        duties.add("The plant shows no batch. An operator starts and ends each at the console.");
      }
      List<Action> actions = reactor.process().actions();
      for (int a = 0; a < actions.size(); a++) {
        if (actions.get(a).dose() && Double.isNaN(reactor.settings().doseRates()[a])) {
          duties.add(
              actions.get(a).name()
                  + " has no entry under dose_rates. An operator gives it, and confirms that.");
        }
      }
    }
    return duties.stream().map(text -> new CheckResult(Level.OK, reactor.name(), text)).toList();
  }

  private int list(List<ServerConfig> servers) {
    if (servers.isEmpty()) {
      throw new InputException(config + " has no OPC UA connection, so there is nothing to list.");
    }
    for (ServerConfig server : servers) {
      VariableList variables = server.list();
      var rows = new ArrayList<List<String>>();
      rows.add(List.of("address", "type", "access", "value", "unit", "path"));
      variables.entries().forEach(entry -> rows.add(row(entry)));
      print(server.name(), rows);
      if (!variables.complete()) {
        err().println(server.name() + " has more tags than a list can take.");
      }
      server.suggestions(variables).forEach(out()::println);
    }
    return ExitCode.OK;
  }

  private static List<String> row(CheckResult result) {
    String level = result.level().name();
    return List.of(
        result.level() == Level.FAULT ? level : level.toLowerCase(Locale.ROOT),
        result.subject(),
        result.text());
  }

  private static List<String> row(VariableList.Entry tag) {
    return List.of(tag.address(), tag.type(), tag.access(), tag.value(), tag.unit(), tag.path());
  }

  /** Prints columns. The text is a server's, so it may hold no control characters. */
  private void print(String heading, List<List<String>> rows) {
    out().println(heading);
    int[] widths = new int[rows.isEmpty() ? 0 : rows.get(0).size()];
    for (List<String> row : rows) {
      for (int i = 0; i < widths.length - 1; i++) {
        widths[i] = Math.max(widths[i], row.get(i).length());
      }
    }
    for (List<String> row : rows) {
      var line = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        String cell = row.get(i).replaceAll("\\p{Cc}", " ");
        line.append("  ").append(cell).append(" ".repeat(Math.max(0, widths[i] - cell.length())));
      }
      out().println(line);
    }
  }
}
