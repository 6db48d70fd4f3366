package org.feedpilot.engine.hybrid;

import java.util.ArrayList;
import java.util.List;
import org.feedpilot.engine.kinetics.Kinetics;
import org.feedpilot.engine.kinetics.Parameter;
import org.feedpilot.engine.kinetics.Rate;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Measurement;
import org.feedpilot.engine.process.State;

/**
 * What a coefficient may move: each of the {@link Kinetics}' own inputs, then each state's uptake,
 * and each measurement's gain and offset.
 */
public final class MechanismInputs {
  enum Kind {
    DELIVERY(" delivery"),
    DRIFT(" drift"),
    PARAMETER(""),
    RATE(""),
    UPTAKE(" uptake"),
    GAIN(" gain"),
    OFFSET(" offset");

    private final String suffix;

    Kind(String suffix) {
      this.suffix = suffix;
    }
  }

  /**
   * One input.
   *
   * @param index which action, state, parameter, rate or measurement it belongs to
   * @param subject that one's name
   */
  public record Input(Kind kind, int index, String subject) {
    /** What a policy file calls it. */
    String name() {
      return subject + kind.suffix;
    }

    /** Whether it adds to a state's derivative. */
    public boolean adds() {
      return kind == Kind.DRIFT || kind == Kind.UPTAKE;
    }
  }

  private MechanismInputs() {}

  static List<Input> of(Bioprocess process) {
    Kinetics kinetics = process.kinetics().orElseThrow();
    List<String> states = process.states().stream().map(State::name).toList();
    List<Input> inputs = new ArrayList<>();
    add(inputs, Kind.DELIVERY, process.actions().stream().map(Action::name).toList());
    add(inputs, Kind.DRIFT, states);
    add(inputs, Kind.PARAMETER, kinetics.parameters().stream().map(Parameter::name).toList());
    add(inputs, Kind.RATE, kinetics.rates().stream().map(Rate::name).toList());
    add(inputs, Kind.UPTAKE, states);
    List<String> measurements = process.measurements().stream().map(Measurement::name).toList();
    add(inputs, Kind.GAIN, measurements);
    add(inputs, Kind.OFFSET, measurements);
    return List.copyOf(inputs);
  }

  /** Where a measurement's gain stands among them. */
  public static int gain(Bioprocess process, int measurement) {
    return uptake(process.kinetics().orElseThrow(), process.states().size()) + measurement;
  }

  /** Where its offset stands. */
  public static int offset(Bioprocess process, int measurement) {
    return gain(process, measurement) + process.measurements().size();
  }

  /** Where a state's uptake stands among them. */
  static int uptake(Kinetics kinetics, int state) {
    return kinetics.rateInput(kinetics.rates().size()) + state;
  }

  private static void add(List<Input> inputs, Kind kind, List<String> subjects) {
    for (int k = 0; k < subjects.size(); k++) {
      inputs.add(new Input(kind, k, subjects.get(k)));
    }
  }
}
