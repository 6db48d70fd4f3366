package org.feedpilot.cli.simulation;

import org.feedpilot.engine.document.Documents;
import org.feedpilot.sandbox.simulation.Variation;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** How simulated batches differ from the nominal one. By default they do not. */
final class VariationOptions {
  @Option(
      names = "--sensor-noise",
      paramLabel = "SHARE",
      converter = ShareConverter.class,
      description = "Standard deviation of a reading, as in 0.04 or 4%%.")
  private double sensor;

  @Option(
      names = "--process-noise",
      paramLabel = "SHARE",
      converter = ShareConverter.class,
      description = "Standard deviation of each state's random change in one step.")
  private double process;

  @Option(names = "--vary-start", description = "Vary each start by the process file's spreads.")
  private boolean start;

  @Option(
      names = "--vary-parameters",
      description = "Vary each batch's kinetic parameters by the process file's spreads.")
  private boolean parameters;

  @Option(names = "--seed", paramLabel = "N", description = "The same seed gives the same noise.")
  long seed = 1;

  Variation variation() {
    return new Variation(start ? 1 : 0, parameters ? 1 : 0, process, sensor);
  }

  static final class ShareConverter implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      if (text.matches("\\d*\\.?\\d+%?")) {
        double share = Double.parseDouble(text.replace("%", "")) / (text.endsWith("%") ? 100 : 1);
        if (share <= 1) {
          return share;
        }
      }
      throw new TypeConversionException(
          Documents.quote(text) + " is not a share from 0 to 1. Write it as in 0.04 or 4%.");
    }
  }
}
