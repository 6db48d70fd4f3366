package org.feedpilot.engine.massbalance;

import java.util.List;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.InputException;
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
            .map(batch -> new BatchAmounts(process, balance, batch))
            .filter(BatchAmounts::isComplete)
            .toList();
    var volume = new VolumeCheck(process, balance, amounts);
    var causes = new LikelyCauses(process, balance, amounts, volume.confirmsRates());
    List<Contradiction> found =
        Stream.of(
                volume.contradictions(causes),
                new ContentCheck(process, balance, amounts, causes).contradictions(),
                new YieldCheck(process, balance, amounts, causes).contradictions())
            .flatMap(List::stream)
            .toList();
    for (Contradiction contradiction : found) {
      if (contradiction.conclusive()) {
        throw new InputException("The balance cannot be right. " + contradiction.text());
      }
    }
    return found.stream().map(warning -> "Check the balance. " + warning.text()).toList();
  }
}
