package org.feedpilot.cli.operation;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.runtime.Decider;
import org.feedpilot.cli.terminal.ProcessOption;
import org.feedpilot.cli.terminal.Subcommand;
import org.feedpilot.connectors.jsonl.JsonLines;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.process.Bioprocess;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "decide",
    description = "Run the controller on stdin and stdout, for your own simulator.",
    footer = {
      "%nOne JSON object a line, and one reply to each:",
      "  > {\"batch\":\"b1\",\"time\":8,\"values\":{\"biomass\":0.9,\"oil\":26.1}}",
      "  < {\"batch\":\"b1\",\"time\":8,\"setpoints\":{\"feed\":0.0026}}"
    })
public final class DecideCommand extends Subcommand implements Callable<Integer> {

  @Mixin private ProcessOption processOption;

  @Option(names = "--policy", required = true, paramLabel = "FILE", description = "Policy file.")
  private Path policyFile;

  @Option(
      names = "--max-batches",
      paramLabel = "N",
      description = "How many unfinished batches to remember (default: ${DEFAULT-VALUE}).")
  private int maxBatches = 5000;

  @Override
  public Integer call() throws IOException {
    if (maxBatches < 1) {
      throw new InputException("--max-batches must be 1 or more.");
    }
    Bioprocess process = processOption.process();
    var decider = new Decider(process, NamedPolicy.read(policyFile, process), maxBatches);
    var in = new InputStreamReader(System.in, UTF_8);
    JsonLines.serve(in, out(), decider::answer);
    return ExitCode.OK;
  }
}
