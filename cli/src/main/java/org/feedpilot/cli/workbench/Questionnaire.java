package org.feedpilot.cli.workbench;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.feedpilot.cli.workbench.Question.Need;
import org.feedpilot.cli.workbench.Question.Topic;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.batch.MeanBatch;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.layout.Unit;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.process.State;
import org.jspecify.annotations.Nullable;

/** Asks what a drafted process file cannot know, and completes the file with the answers. */
final class Questionnaire {
  /** Where an error of the process file begins by naming its place. */
  private static final Pattern PLACE = Pattern.compile("^.*? line \\d+, ([\\w.]+): ");

  private static final double NONE = Double.NaN;

  private final Bioprocess draft;
  private final Prices prices;
  private final Optional<String> cells;
  private final List<Question> questions = new ArrayList<>();

  /** The product and the cells are states of the draft, and contents go by "feed.state". */
  Questionnaire(
      Bioprocess drafted, String product, Optional<String> cells, Map<String, Double> contents) {
    this.draft = withVessel(drafted);
    this.prices = new Prices(draft, draft.states().get(draft.stateIndex(product)));
    this.cells = cells;
    cells.ifPresent(name -> askContents(name, contents));
    questions.addAll(prices.questions());
    ask(
        Topic.PRICES,
        "time.cost",
        "Cost of running the reactor",
        "per h",
        Need.OPTIONAL,
        NONE,
        "With one, Feedpilot also chooses when to harvest.");
    askOperation();
    for (State state : concentrations()) {
      ask(
          Topic.LIMITS,
          "states." + state.name() + ".max",
          "Highest " + state.name(),
          state.unit(),
          Need.OPTIONAL,
          NONE,
          "");
    }
  }

  List<Question> questions() {
    return questions;
  }

  Prices prices() {
    return prices;
  }

  /** Files that record no volume still have one, which the user knows at the start. */
  private static Bioprocess withVessel(Bioprocess draft) {
    String unit = Prices.totalUnit(draft.actions().get(0));
    boolean poured =
        Unit.converts(unit, "L")
            && draft.actions().stream().allMatch(feed -> Prices.totalUnit(feed).equals(unit));
    if (draft.vessel().isPresent()
        || !poured
        || draft.stateIndex("volume") >= 0
        || draft.actionIndex("volume") >= 0) {
      return draft;
    }
    Map<String, Object> tree = draft.definitionWithLayout();
    put(tree, "states.volume", Map.of("unit", unit, "start", 1, "measured", false));
    put(
        tree,
        "vessel",
        Map.of(
            "volume",
            "volume",
            "capacity",
            2,
            "feeds",
            draft.actions().stream().map(Action::name).toList()));
    return ProcessFile.of(tree);
  }

  private void askContents(String cellsName, Map<String, Double> stated) {
    for (int j = 0; j < draft.actions().size(); j++) {
      Action feed = draft.actions().get(j);
      String per = " per " + Prices.totalUnit(feed);
      String scale = draft.fills(j) ? "" : volume().map(it -> "·" + it.unit() + per).orElse(per);
      for (State state : concentrations()) {
        if (!state.name().equals(cellsName) && !state.equals(prices.product())) {
          String key = feed.name() + "." + state.name();
          ask(
              Topic.CONTENTS,
              "balance.feeds." + key,
              state.name() + " in " + feed.name(),
              Prices.label(state.unit()) + scale,
              Need.OPTIONAL,
              stated.getOrDefault(key, NONE),
              volume().isPresent() ? "" : "How much it rises in the culture.");
        }
      }
    }
  }

  private void askOperation() {
    ask(
        Topic.OPERATION,
        "time.step",
        "Decide the feed every",
        "h",
        Need.POSITIVE,
        draft.grid().duration(0),
        "");
    ask(Topic.OPERATION, "time.end", "Harvest at", "h", Need.POSITIVE, draft.grid().end(), "");
    for (Action feed : draft.actions()) {
      String key = "actions." + feed.name();
      ask(
          Topic.OPERATION,
          key + ".max",
          (feed.dose() ? "Largest dose of " : "Highest rate of ") + feed.name(),
          feed.unit(),
          Need.POSITIVE,
          feed.max(),
          "");
      if (feed.dose()) {
        ask(
            Topic.OPERATION,
            key + ".min",
            "Smallest dose of " + feed.name(),
            feed.unit(),
            Need.OPTIONAL,
            NONE,
            "");
      }
    }
    draft
        .vessel()
        .ifPresent(
            vessel -> {
              State volume = draft.states().get(vessel.volume());
              if (!volume.measured()) {
                ask(
                    Topic.OPERATION,
                    "states." + volume.name() + ".start",
                    "Volume at inoculation",
                    volume.unit(),
                    Need.POSITIVE,
                    NONE,
                    "");
              }
              ask(
                  Topic.OPERATION,
                  "vessel.capacity",
                  "The vessel holds",
                  volume.unit(),
                  Need.POSITIVE,
                  volume.measured() ? vessel.capacity() : NONE,
                  "");
              ask(
                  Topic.OPERATION,
                  "vessel.sample",
                  "Each sample takes",
                  volume.unit(),
                  Need.OPTIONAL,
                  vessel.sample() > 0 ? vessel.sample() : NONE,
                  "");
            });
  }

  private void ask(
      Topic topic,
      String key,
      String label,
      String unit,
      Need need,
      double suggested,
      String hint) {
    questions.add(new Question(topic, key, label, Prices.label(unit), need, suggested, hint));
  }

  private Optional<State> volume() {
    return draft.vessel().map(vessel -> draft.states().get(vessel.volume()));
  }

  private List<State> concentrations() {
    return draft.states().stream()
        .filter(state -> state.isSubstance() && !volume().equals(Optional.of(state)))
        .toList();
  }

  /**
   * The process that the answers describe. Its recipe is the mean of the batches, which {@code
   * reader} reads for a process.
   *
   * @throws InputException that names the question, if an answer is missing or cannot be right
   */
  Bioprocess complete(Map<String, Double> answers, Function<Bioprocess, List<Batch>> reader) {
    Map<String, Object> tree = draft.definitionWithLayout();
    tree.put("reward", prices.reward(answers));
    for (Question question : questions) {
      Double answer = answers.get(question.id());
      if (!question.isAnswered(answers)
          || (question.need() == Need.POSITIVE && Double.valueOf(0).equals(answer))) {
        throw new InputException(question.label() + ": give a number above 0.");
      }
      if (!prices.questions().contains(question)) {
        put(tree, question.key(), answer);
      }
    }
    boolean hasContents =
        questions.stream()
            .anyMatch(it -> it.topic() == Topic.CONTENTS && answers.getOrDefault(it.id(), 0.0) > 0);
    if (hasContents) {
      put(tree, "balance.cells", cells.orElseThrow());
    } else if (draft.actions().stream().anyMatch(Action::dose)) {
      throw new InputException(
          cells.isPresent()
              ? "Say what is in the doses: nothing can be learnt of them without it."
              : "Under Batches, say which column is the cells.");
    } else {
      tree.remove("balance");
    }
    draft.actions().forEach(feed -> put(tree, "actions." + feed.name() + ".recipe", null));
    Bioprocess bare = parse(tree);
    double[][] mean = MeanBatch.actions(bare.grid(), reader.apply(bare));
    for (int j = 0; j < bare.actions().size(); j++) {
      int action = j;
      var recipe = new LinkedHashMap<String, Object>();
      recipe.put("times", Arrays.copyOf(bare.grid().times(), mean.length));
      recipe.put(
          "values",
          Stream.of(mean)
              .map(row -> Numbers.round(bare.actions().get(action).clamp(row[action]), 3))
              .toList());
      put(tree, "actions." + bare.actions().get(j).name() + ".recipe", recipe);
    }
    return parse(tree);
  }

  private Bioprocess parse(Map<String, Object> tree) {
    try {
      return ProcessFile.of(tree);
    } catch (InputException e) {
      String message = String.valueOf(e.getMessage());
      Matcher place = PLACE.matcher(message);
      if (!place.find()) {
        throw e;
      }
      String label =
          questions.stream()
              .filter(it -> it.key().equals(place.group(1)))
              .map(Question::label)
              .findFirst()
              .orElse(place.group(1).replace('.', ' '));
      throw new InputException(label + ": " + message.substring(place.end()), e);
    }
  }

  /** Sets a key of the tree, or with null removes it. */
  @SuppressWarnings("unchecked") // A definition's sections are maps of this type.
  private static void put(Map<String, Object> tree, String key, @Nullable Object value) {
    String[] parts = key.split("\\.", 2);
    if (parts.length == 1 && value == null) {
      tree.remove(key);
    } else if (parts.length == 1) {
      tree.put(key, value);
    } else if (value != null || tree.containsKey(parts[0])) {
      put(
          (Map<String, Object>) tree.computeIfAbsent(parts[0], absent -> new LinkedHashMap<>()),
          parts[1],
          value);
    }
  }
}
