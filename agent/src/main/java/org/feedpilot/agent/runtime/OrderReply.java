package org.feedpilot.agent.runtime;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.Event;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.Order;
import org.feedpilot.agent.journal.JournalWriter;
import org.feedpilot.agent.journal.RecordPendingException;
import org.feedpilot.agent.journal.entry.Recorder;

/**
 * Answers an order that the controller has taken, once the journal has written it or failed to.
 *
 * <p>Nothing reaches the plant unrecorded, so an order for the pumps then comes to nothing. That
 * holds for a stop too: without its heartbeat the agent could not keep the pump stopped. Any other
 * order stands, and is recorded when the disk is back.
 */
record OrderReply(ReactorConfig reactor, Event.Operate operate, CompletableFuture<Void> reply) {
  static final String STOP_AT_PLANT = " To stop a feed, stop it at the plant.";

  boolean commandsPumps() {
    Order order = operate.order();
    return order instanceof Order.SetFeed
        || (order instanceof Order.Accept && reactor.isLinked())
        || (order instanceof Order.SetMode set && set.mode() != Mode.ADVISORY);
  }

  /** {@code mayCommand} says whether the agent has been in control ever since the order. */
  void complete(JournalWriter journal, Optional<String> failure, boolean mayCommand) {
    if (commandsPumps() && (failure.isPresent() || !mayCommand)) {
      String text =
          failure.orElse("The journal was not written in time")
              + ". The order was not carried out, and the agent has gone to advisory mode.";
      var what = new LinkedHashMap<String, Object>();
      what.put("act", "order_not_carried_out");
      what.put("text", text);
      journal.add(List.of(Recorder.note(reactor.name(), operate.who(), operate.why(), what)));
      reply.completeExceptionally(new IllegalStateException(text + STOP_AT_PLANT));
    } else if (failure.isPresent()) {
      reply.completeExceptionally(
          new RecordPendingException(
              failure.get()
                  + ". The order is in effect, and is recorded once the disk is back."
                  + " Repeat it only if the agent stops before then."));
    } else {
      reply.complete(null);
    }
  }
}
