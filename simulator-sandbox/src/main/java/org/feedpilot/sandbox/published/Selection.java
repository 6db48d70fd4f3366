package org.feedpilot.sandbox.published;

import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;

/**
 * What to run. An empty choice leaves it to the study file.
 *
 * @param quick whether the file's {@code quick} settings stand in for each table's own
 * @param seed the first replication's; the others count up from it
 * @param lab files or folders that hold the lab's own feeds
 */
public record Selection(
    List<String> tables,
    List<StudyMethod> methods,
    List<Integer> batches,
    List<Double> kappas,
    OptionalInt replications,
    boolean quick,
    long seed,
    List<Path> lab) {}
