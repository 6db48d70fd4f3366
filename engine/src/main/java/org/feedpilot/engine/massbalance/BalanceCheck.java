package org.feedpilot.engine.massbalance;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.process.Balance;
import org.feedpilot.engine.process.Bioprocess;

/** Finds a balance that the batches contradict. Rates fitted to a wrong balance would be biased. */
public final class BalanceCheck {
  private BalanceCheck() {}

  /**
   * Warnings about a process that has a balance.
   *
   * @throws InputException if a contradiction is conclusive
   */
  public static List<String> run(Bioprocess process, List<Batch> batches) {
    Balance balance = process.balance().orElseThrow();
    List<BatchAmounts> amounts =
        batches.stream()
            .map(batch -> BatchAmounts.of(process, balance, batch))
            .filter(BatchAmounts::isComplete)
            .toList();
    var findings = new Findings();
    var volume = new VolumeCheck(process, balance, amounts, findings);
    var causes = new LikelyCauses(process, balance, amounts, volume.confirmsRates());
    volume.run(causes);
    new ContentCheck(process, balance, amounts, causes, findings).run();
    new YieldCheck(process, balance, amounts, causes, findings).run();
    return findings.warnings.stream().map(warning -> "Check the balance. " + warning).toList();
  }

  /** What the batches show and the balance does not allow, each with its likely cause. */
  static final class Findings {
    final List<String> warnings = new ArrayList<>();

    /** It is conclusive if no real culture could explain it. Doubles are shown to two digits. */
    void add(boolean conclusive, String template, Object... figures) {
      Stream<Object> shown =
          Stream.of(figures).map(it -> it instanceof Double x ? Numbers.text(x, 2) : it);
      String text = template.formatted(shown.toArray());
      if (conclusive) {
        throw new InputException("The balance cannot be right. " + text);
      }
      warnings.add(text);
    }
  }
}
