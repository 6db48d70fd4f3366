package org.feedpilot.agent.control;

import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.process.Vessel;

/** Refuses an operator's assay that is impossible, and asks about one that is implausible. */
record AssayCheck(Bioprocess process, ControllerStatus.Batch batch) {
  /**
   * A result so many times beyond all that is known of its state may have lost its decimal point.
   */
  private static final double IMPLAUSIBLE_RATIO = 5;

  /** The volume protects the vessel, so it is questioned beyond this ratio. */
  private static final double IMPLAUSIBLE_VOLUME_RATIO = 1.25;

  static final String VERIFY = " If it is right, send it again as verified.";

  Optional<String> refusal(Order.Assay assay) {
    int s = process.stateIndex(assay.variable());
    if (s < 0) {
      return OrderValidator.unknown(
          assay.variable(), process.states().stream().map(State::name).toList());
    }
    State state = process.states().get(s);
    Optional<Vessel> vessel = process.vessel().filter(it -> it.volume() == s);
    String result = Numbers.text(assay.value(), 6) + " " + state.unit();
    if (!Assays.isPossible(state, assay.value())
        || assay.value() < state.floor()
        || vessel.filter(it -> assay.value() > 2 * it.capacity()).isPresent()) {
      return Optional.of(state.name() + " cannot be " + result + ". Check the value and its unit.");
    }
    if (!(assay.hours() >= 0 && assay.hours() <= batch.hours())) {
      return Optional.of(
          "The sample time must be from 0 to " + Numbers.text(batch.hours(), 6) + " h.");
    }
    return question(assay).map(question -> question + VERIFY);
  }

  /** What to ask about a possible result that is far from all else that is known. */
  Optional<String> question(Order.Assay assay) {
    int s = process.stateIndex(assay.variable());
    State state = process.states().get(s);
    String result = Numbers.text(assay.value(), 6) + " " + state.unit();
    DoubleSummaryStatistics known = known(s, assay.hours());
    double ratio =
        process.vessel().filter(it -> it.volume() == s).isPresent()
            ? IMPLAUSIBLE_VOLUME_RATIO
            : IMPLAUSIBLE_RATIO;
    boolean odd =
        known.getMax() > 0
            && (assay.value() > ratio * known.getMax()
                || (known.getMin() > 0 && assay.value() < known.getMin() / ratio));
    if (!odd || assay.verified()) {
      return Optional.empty();
    }
    String range = Numbers.text(known.getMin(), 3) + " to " + Numbers.text(known.getMax(), 3);
    return Optional.of(
        "Is %s really %s? About %s was expected.".formatted(state.name(), result, range));
  }

  /** The reading, the estimate, the other assays, and what the policy was trained for. */
  private DoubleSummaryStatistics known(int s, double hours) {
    DoubleStream.Builder values = DoubleStream.builder().add(batch.readings()[s]);
    batch.estimate().ifPresent(estimate -> values.add(estimate.state()[s]));
    batch.assays().of(s).forEach(result -> values.add(result.value()));
    Policy policy = batch.policy().map(NamedPolicy::policy).orElse(null);
    if (policy != null && policy.model().tracks(s)) {
      int step = process.grid().stepAt(hours);
      for (int point = step; point <= step + 1; point++) {
        values.add(policy.region().low()[point][s]).add(policy.region().high()[point][s]);
      }
    }
    return values.build().filter(Double::isFinite).summaryStatistics();
  }
}
