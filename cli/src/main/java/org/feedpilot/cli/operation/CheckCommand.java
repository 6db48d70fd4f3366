package org.feedpilot.cli.operation;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.feedpilot.agent.config.AgentFile;
import org.feedpilot.agent.notification.Notifier;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.connectors.CheckResult;
import org.feedpilot.connectors.CheckResult.Level;
import org.feedpilot.connectors.Link;
import org.feedpilot.connectors.opcua.OpcUaLink;
import org.feedpilot.connectors.opcua.VariableList;
import org.feedpilot.engine.document.InputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

@Command(
    name = "check",
    description = "Test an agent file against the live plant, writing nothing.")
public final class CheckCommand extends Subcommand implements Callable<Integer> {

  @Option(names = "--config", required = true, paramLabel = "FILE", description = "Agent file.")
  private Path config;

  @Option(names = "--list", description = "List the tags of its OPC UA servers instead.")
  private boolean list;

  @Option(names = "--notify", description = "Also send a test to each channel of notifications.")
  private boolean sendTest;

  @Override
  public Integer call() {
    Map<String, Link> links = AgentFile.linksOf(config);
    return list ? list(links) : check(links);
  }

  private int check(Map<String, Link> links) {
    var all = new ArrayList<CheckResult>();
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
    AgentFile.reactorsOf(config);
    long faults = all.stream().filter(result -> result.level() == Level.FAULT).count();
    long warnings = all.stream().filter(result -> result.level() == Level.WARNING).count();
    out().println("Faults: " + faults + ". Warnings: " + warnings + ". Nothing was written.");
    return faults == 0 ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private int list(Map<String, Link> links) {
    if (links.values().stream().noneMatch(OpcUaLink.class::isInstance)) {
      throw new InputException(config + " has no OPC UA connection, so there is nothing to list.");
    }
    for (var link : links.entrySet()) {
      if (link.getValue() instanceof OpcUaLink server) {
        VariableList variables = server.list();
        var rows = new ArrayList<List<String>>();
        rows.add(List.of("address", "type", "access", "value", "unit", "path"));
        variables.entries().forEach(entry -> rows.add(row(entry)));
        print(link.getKey(), rows);
        if (!variables.complete()) {
          err().println(link.getKey() + " has more tags than a list can take.");
        }
      }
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
