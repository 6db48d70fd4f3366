package org.feedpilot.agent.control;

import java.util.List;
import java.util.OptionalDouble;
import org.feedpilot.agent.control.LogEntry.Kind;
import org.feedpilot.agent.control.LogEntry.Source;
import org.feedpilot.engine.process.Action;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.Vessel;

/** Carries out the valid orders that concern a batch. */
final class OrderExecutor {
  private final ControlLoop loop;
  private final ActiveBatch batch;
  private final Bioprocess process;
  private final BatchRecords records;

  OrderExecutor(ControlLoop loop) {
    this.loop = loop;
    this.batch = loop.batch;
    this.process = batch.process;
    this.records = batch.records;
  }

  void execute(Order order, String who) {
    loop.scheduler.request(reasonAfter(order, who));
  }

  private String reasonAfter(Order order, String who) {
    if (order instanceof Order.Assay assay) {
      assay(assay);
      return "assay entered";
    } else if (order instanceof Order.VoidAssay voided) {
      records.retract(process.stateIndex(voided.variable()), voided.hours());
      return "assay voided";
    } else if (order instanceof Order.Sample sample) {
      sample(sample);
      return "sample entered";
    } else if (order instanceof Order.Give give) {
      give.values()
          .forEach(
              (name, value) ->
                  enter(
                      LogEntry.of(action(name), give.hours(), value, Source.OPERATOR),
                      give.replaces()));
      return "feed entered";
    } else if (order instanceof Order.Add add) {
      enter(
          new LogEntry(add.kind(), add.name(), add.hours(), add.value(), Source.OPERATOR),
          add.replaces());
      return "addition entered";
    } else if (order instanceof Order.VoidEntry voided) {
      remove(voided.kind(), voided.name(), voided.hours());
      return "entry voided";
    } else if (order instanceof Order.SetTotal totals) {
      totals
          .values()
          .forEach(
              (name, total) ->
                  records.correctTotal(process.actionIndex(name), total, batch.hours()));
      return "total corrected";
    } else if (order instanceof Order.SetClock) {
      batch.clock.forgetPace();
      return "batch clock set";
    } else if (order instanceof Order.SetFeed feed) {
      loop.selector.order(loop.selector.presentWith(feed.values()), who);
      feed.values().keySet().stream()
          .filter(name -> action(name).dose())
          .forEach(
              name ->
                  loop.doses
                      .pump(process.actionIndex(name))
                      .request(feed.values().getOrDefault(name, 0.0), false));
      return "manual feed";
    }
    accept(who);
    return "advice accepted";
  }

  private void assay(Order.Assay assay) {
    int state = process.stateIndex(assay.variable());
    records.assay(new Assays.Result(state, assay.hours(), assay.value()), assay.verified());
    records.presumeSample(state, assay.hours());
    if (!batch.settings().linked()) {
      batch.schedule.anticipate(assay.hours());
    }
  }

  private void sample(Order.Sample sample) {
    double before = sample.replaces().orElse(sample.hours());
    double usual = process.vessel().map(Vessel::sample).orElse(0.0);
    double volume =
        sample
            .volume()
            .orElse(records.log().find(Kind.SAMPLE, "", before).map(LogEntry::value).orElse(usual));
    List<Assays.Result> results = sample.results(process, records.assays());
    enter(LogEntry.sample(sample.hours(), volume, Source.OPERATOR), sample.replaces());
    results.forEach(result -> records.assay(result, sample.verified()));
    batch.schedule.anticipate(sample.hours());
  }

  private void accept(String who) {
    double[] advised = loop.last().orElseThrow().recommended().values();
    if (batch.settings().linked()) {
      loop.selector.order(advised, who);
    }
    for (DoseStatus dose : loop.doses.status(Mode.ADVISORY)) {
      Action action = process.actions().get(dose.action());
      if (batch.settings().pumpsDose(dose.action())) {
        loop.doses.pump(dose.action()).request(dose.due(), true);
      } else if (!batch.settings().linked() && dose.due() > 0) {
        double earlier = records.log().doseAt(action.name(), batch.hours());
        records.enter(LogEntry.of(action, batch.hours(), earlier + dose.due(), Source.OPERATOR));
      }
    }
    for (int a = 0; a < advised.length && !batch.settings().linked(); a++) {
      if (!process.actions().get(a).dose()) {
        records.enter(
            LogEntry.of(process.actions().get(a), batch.hours(), advised[a], Source.OPERATOR));
      }
    }
  }

  private void enter(LogEntry entry, OptionalDouble replaces) {
    replaces.ifPresent(old -> remove(entry.kind(), entry.name(), old));
    takeFromPump(entry.kind(), entry.name());
    records.enter(entry);
  }

  private void remove(Kind kind, String name, double hours) {
    takeFromPump(kind, name);
    records.remove(kind, name, hours);
    if (kind == Kind.SAMPLE) {
      records.assays().at(hours).forEach(result -> records.retract(result.state(), result.hours()));
    }
  }

  private void takeFromPump(Kind kind, String name) {
    if (kind == Kind.DOSE) {
      loop.doses.pump(process.actionIndex(name)).yieldToOperator();
    }
  }

  private Action action(String name) {
    return process.actions().get(process.actionIndex(name));
  }
}
