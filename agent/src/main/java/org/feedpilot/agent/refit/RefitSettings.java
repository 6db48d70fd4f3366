package org.feedpilot.agent.refit;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.policy.Provenance;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;

/**
 * The agent file's {@code refit} keys for one reactor. Its own section overrides the file's.
 *
 * @param past files and folders of batches from before the journal
 * @param delay from a batch's end to its refit
 * @param automatic whether the rule promotes, or only advises
 */
record RefitSettings(
    List<Path> past,
    boolean afterBatch,
    Duration delay,
    Optional<Duration> every,
    Training.Options training,
    int maxBatches,
    boolean followChanges,
    int draws,
    boolean automatic,
    PromotionRule rule,
    int memoryMb,
    Duration deadline) {

  private static final List<String> KEYS =
      List.of(
          "past",
          "after_batch",
          "delay_hours",
          "every_hours",
          "method",
          "seed",
          "caution",
          "max_batches",
          "follow_changes",
          "draws",
          "promote",
          "min_gain",
          "max_chance_worse",
          "memory_mb",
          "deadline_seconds");

  private static final List<String> METHODS = List.of("hybrid", "balance", "dbn");

  private static final double HOUR = 3600;
  private static final double YEAR = 366 * 24 * HOUR;

  static RefitSettings read(Optional<Node> shared, ReactorConfig reactor, Path folder) {
    Map<String, Node> given = new HashMap<>();
    shared.ifPresent(node -> given.putAll(node.allow(KEYS).entries()));
    reactor.refit().ifPresent(node -> given.putAll(node.allow(KEYS).entries()));
    Function<String, Optional<Node>> key = name -> Optional.ofNullable(given.get(name));
    return new RefitSettings(
        key.apply("past").map(node -> paths(node, folder)).orElse(List.of()),
        key.apply("after_batch").map(Node::flag).orElse(true),
        key.apply("delay_hours").map(n -> time(n, n.number() * HOUR)).orElse(Duration.ZERO),
        key.apply("every_hours").map(n -> time(n, n.positive() * HOUR)),
        training(key, reactor),
        key.apply("max_batches").map(n -> between(n, 1, 1000)).orElse(30),
        key.apply("follow_changes").map(Node::flag).orElse(true),
        key.apply("draws").map(n -> between(n, 20, 2000)).orElse(200),
        key.apply("promote")
            .map(n -> n.oneOf(List.of("manual", "automatic")).equals("automatic"))
            .orElse(false),
        new PromotionRule(
            key.apply("min_gain").map(Node::fraction).orElse(0.01),
            key.apply("max_chance_worse").map(RefitSettings::share).orElse(0.2)),
        key.apply("memory_mb").map(n -> between(n, 4, 1 << 20)).orElse(512),
        key.apply("deadline_seconds").map(n -> time(n, n.positive())).orElse(Duration.ofHours(1)));
  }

  /** A reactor that names a policy goes on training as that was trained. */
  private static Training.Options training(
      Function<String, Optional<Node>> key, ReactorConfig reactor) {
    Bioprocess process = reactor.process();
    Optional<Provenance> before = reactor.policy().map(named -> named.policy().provenance());
    Optional<Node> method = key.apply("method");
    Method inherited =
        Stream.of(Method.DBN, Method.BALANCE)
            .filter(kept -> before.filter(p -> p.method().equals(kept.toString())).isPresent())
            .filter(kept -> kept == Method.DBN || process.balance().isPresent())
            .findFirst()
            .orElse(Method.bestFor(process));
    Method chosen = method.map(node -> Method.named(node.oneOf(METHODS))).orElse(inherited);
    if (chosen == Method.HYBRID && Method.bestFor(process) != Method.HYBRID) {
      String problem = "'s process has no kinetics and no balance. Add one, or use dbn.";
      throw method.orElseThrow().error(reactor.name() + problem);
    } else if (chosen == Method.BALANCE && process.balance().isEmpty()) {
      String problem = "'s process has no balance. Add one, or use " + inherited + ".";
      throw method.orElseThrow().error(reactor.name() + problem);
    }
    return new Training.Options(
        chosen,
        key.apply("seed").map(Node::integer).orElse(1),
        key.apply("caution")
            .map(RefitSettings::share)
            .or(() -> before.map(Provenance::caution))
            .orElse(0.0));
  }

  private static List<Path> paths(Node node, Path folder) {
    List<Node> items = node.isList() ? node.items() : List.of(node);
    return items.stream().map(item -> path(item, folder)).toList();
  }

  private static Path path(Node node, Path folder) {
    try {
      Path path = folder.resolve(node.text()).normalize();
      if (!Files.exists(path)) {
        String hint = "A relative path counts from the agent file's folder.";
        throw node.error("there is no " + Documents.quote(path.toString()) + ". " + hint);
      }
      return path.toAbsolutePath();
    } catch (InvalidPathException e) {
      throw node.error("this is not a path: " + e.getReason() + ".");
    }
  }

  private static Duration time(Node node, double seconds) {
    if (seconds < 0 || seconds > YEAR) {
      throw node.error("give a time from nothing to a year.");
    }
    return Duration.ofMillis(Math.round(1000 * seconds));
  }

  private static int between(Node node, int min, int max) {
    if (node.integer() < min || node.integer() > max) {
      throw node.error("give a whole number from " + min + " to " + max + ".");
    }
    return node.integer();
  }

  private static double share(Node node) {
    if (node.fraction() > 1) {
      throw node.error("give a share from 0% to 100%.");
    }
    return node.fraction();
  }
}
