package org.feedpilot.agent.control;

import static org.feedpilot.agent.control.AssayCheck.VERIFY;
import static org.feedpilot.agent.control.OrderValidator.unknown;
import static org.feedpilot.agent.control.OrderValidator.unless;
import static org.feedpilot.engine.document.Documents.quote;

import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import org.feedpilot.agent.control.LogEntry.Kind;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.process.Vessel;

/** Refuses an entry for the log that is impossible, and asks about one that is implausible. */
record EntryCheck(ControlLoop loop, ControllerStatus.Batch batch) {
  private static final int LONGEST_NAME = 60;

  /** A sample of more than this share of the volume is questioned. */
  private static final double LARGE_SAMPLE = 0.25;

  /** No feed is so many times its maximum. */
  private static final double IMPOSSIBLE_RATIO = 10;

  Optional<String> refusal(Order.Sample sample) {
    var assays = new AssayCheck(process(), batch);
    return time(sample.hours())
        .or(() -> replaced(Kind.SAMPLE, "", sample.replaces()))
        .or(
            () ->
                unless(
                    !sample.values().isEmpty()
                        || sample.volume().isPresent()
                        || sample.replaces().isPresent(),
                    "Give at least one assay, or the volume that was drawn."))
        .or(
            () ->
                sample.volume().isPresent()
                    ? drawn(sample, sample.volume().getAsDouble())
                    : Optional.empty())
        // An impossible value is named before any is asked about, and all questions come at once.
        .or(
            () ->
                each(
                    sample.values(),
                    (name, value) ->
                        assays.refusal(new Order.Assay(name, value, sample.hours(), true))))
        .or(
            () ->
                sample.values().entrySet().stream()
                    .flatMap(
                        it ->
                            assays
                                .question(
                                    new Order.Assay(
                                        it.getKey(),
                                        it.getValue(),
                                        sample.hours(),
                                        sample.verified()))
                                .stream())
                    .reduce((first, second) -> first + " " + second)
                    .map(questions -> questions + VERIFY));
  }

  private Optional<String> drawn(Order.Sample sample, double volume) {
    if (process().vessel().isEmpty()) {
      return Optional.of(
          "The process has no vessel, so a sample's volume cannot count. Leave it out.");
    }
    State state = process().states().get(process().vessel().get().volume());
    double held =
        loop.inventory.volumeNow()
            + batch.log().samples().sum(sample.replaces().orElse(sample.hours()), Double.MAX_VALUE);
    String text = amount(volume, state.unit());
    return unless(
            volume >= 0 && volume < held,
            "A sample cannot be %s: the vessel holds about %s. Give it in %s."
                .formatted(text, amount(held, state.unit()), state.unit()))
        .or(
            () ->
                unless(
                    volume <= LARGE_SAMPLE * held || sample.verified(),
                    "Was the sample really " + text + "?" + VERIFY));
  }

  Optional<String> refusal(Order.Give give) {
    return time(give.hours())
        .or(() -> unless(!give.values().isEmpty(), "Give a value for at least one action."))
        .or(() -> each(give.values(), (name, value) -> given(give, name, value)));
  }

  private Optional<String> given(Order.Give give, String name, double value) {
    int a = process().actionIndex(name);
    if (a < 0) {
      return unknown(name, process().actions().stream().map(Action::name).toList());
    }
    Action action = process().actions().get(a);
    Kind kind = action.dose() ? Kind.DOSE : Kind.RATE;
    String text = amount(value, action.unit());
    double beyond = Math.max(value - action.max(), action.min() - value);
    boolean possible =
        beyond <= IMPOSSIBLE_RATIO * action.range()
            && (value >= 0 || action.min() < 0)
            && (!action.dose() || fitsVessel(a, value));
    return unless(
            action.dose() || !loop.batch.settings().linked(),
            name
                + " is set over the link. Set its feed, or enter an addition for what was given besides.")
        .or(() -> replaced(kind, name, give.replaces()))
        .or(() -> notFilling(kind, name, give.hours()))
        .or(() -> unless(possible, name + " cannot be " + text + ". Check the value and its unit."))
        .or(
            () ->
                unless(
                    beyond <= 0 || value == 0 || give.verified(),
                    "Was %s really %s? Its range is %s to %s."
                            .formatted(
                                name, text, Numbers.text(action.min()), Numbers.text(action.max()))
                        + VERIFY))
        .or(
            () ->
                action.dose() && value > 0 && !give.verified()
                    ? repeated(give, name, value, text)
                    : Optional.empty());
  }

  /** Two people may confirm one dose, or one may confirm it twice. */
  private Optional<String> repeated(Order.Give give, String name, double value, String text) {
    DoseSchedule schedule = loop.batch.schedule;
    return batch.log().entries().stream()
        .filter(it -> it.kind() == Kind.DOSE && it.name().equals(name) && it.value() == value)
        .filter(it -> schedule.window(it.hours()) == schedule.window(give.hours()))
        .filter(
            it ->
                !it.is(Kind.DOSE, name, give.hours())
                    && !it.is(Kind.DOSE, name, give.replaces().orElse(Double.NaN)))
        .findFirst()
        .map(
            it ->
                "%s of %s is already entered at %s h. Was as much given again?"
                        .formatted(text, name, Numbers.text(it.hours(), 6))
                    + VERIFY);
  }

  Optional<String> refusal(Order.Add add) {
    return time(add.hours())
        .or(() -> replaced(add.kind(), add.name(), add.replaces()))
        .or(() -> add.kind() == Kind.SHOT ? shot(add) : liquid(add));
  }

  private Optional<String> shot(Order.Add add) {
    int a = process().actionIndex(add.name());
    if (a < 0) {
      return unknown(add.name(), process().actions().stream().map(Action::name).toList());
    }
    Action action = process().actions().get(a);
    boolean possible =
        add.value() > 0
            && add.value() <= action.max() * process().grid().end()
            && fitsVessel(a, add.value());
    return unless(!action.dose(), add.name() + " is a dose. Enter it as given, planned or not.")
        .or(
            () ->
                unless(
                    loop.batch.limits().isFeed(a),
                    add.name() + " is no feed, so it has no amount."))
        .or(
            () ->
                unless(
                    possible,
                    "%s of %s cannot have been added. Give the amount in %s times hours."
                        .formatted(Numbers.text(add.value(), 6), add.name(), action.unit())));
  }

  private Optional<String> liquid(Order.Add add) {
    String name = add.name();
    if (process().vessel().isEmpty()) {
      return Optional.of("The process has no vessel, so a liquid's volume cannot count.");
    }
    Vessel vessel = process().vessel().get();
    String unit = process().states().get(vessel.volume()).unit();
    return unless(
            !name.isBlank()
                && name.length() <= LONGEST_NAME
                && name.chars().noneMatch(Character::isISOControl),
            "Name the liquid in one line of up to " + LONGEST_NAME + " characters.")
        .or(
            () ->
                unless(
                    process().actionIndex(name) < 0,
                    name + " is one of the process's actions. Enter it as that."))
        .or(
            () ->
                unless(
                    add.value() > 0 && add.value() < vessel.capacity(),
                    "%s cannot have been added. Give the volume in %s."
                        .formatted(amount(add.value(), unit), unit)));
  }

  Optional<String> refusal(Order.VoidEntry voided) {
    boolean first =
        voided.kind() == Kind.RATE
            && batch.log().entries().stream()
                .noneMatch(
                    it ->
                        it.kind() == Kind.RATE
                            && it.name().equals(voided.name())
                            && it.hours() < voided.hours() - Assays.SAME_TIME);
    return replaced(voided.kind(), voided.name(), OptionalDouble.of(voided.hours()))
        .or(
            () ->
                unless(
                    !first || loop.batch.limits().isFeed(process().actionIndex(voided.name())),
                    voided.name() + " has had a value from the start. Correct it instead."));
  }

  private Optional<String> time(double hours) {
    return unless(
        hours >= 0 && hours <= batch.hours(),
        "The time must be from 0 to " + Numbers.text(batch.hours(), 6) + " h.");
  }

  private Optional<String> replaced(Kind kind, String name, OptionalDouble old) {
    if (old.isEmpty()) {
      return Optional.empty();
    }
    double hours = old.getAsDouble();
    boolean exists =
        batch.log().find(kind, name, hours).isPresent()
            || (kind == Kind.SAMPLE && !batch.assays().at(hours).isEmpty());
    String what = kind == Kind.SAMPLE ? "sample" : "entry of " + quote(name);
    return unless(
            exists,
            "This batch has no %s at %s h. Give the time as it was entered."
                .formatted(what, Numbers.text(hours, 6)))
        .or(() -> notFilling(kind, name, hours));
  }

  private Optional<String> notFilling(Kind kind, String name, double hours) {
    return unless(
        kind != Kind.DOSE || !loop.doses.pump(process().actionIndex(name)).isFilling(hours),
        "That dose is being pumped. Wait until it is in.");
  }

  private boolean fitsVessel(int action, double amount) {
    return !process().fills(action) || amount < process().vessel().orElseThrow().capacity();
  }

  private static Optional<String> each(
      Map<String, Double> values, BiFunction<String, Double, Optional<String>> check) {
    return values.entrySet().stream()
        .flatMap(it -> check.apply(it.getKey(), it.getValue()).stream())
        .findFirst();
  }

  private static String amount(double value, String unit) {
    return Numbers.text(value, 4) + " " + unit;
  }

  private Bioprocess process() {
    return loop.batch.process;
  }
}
