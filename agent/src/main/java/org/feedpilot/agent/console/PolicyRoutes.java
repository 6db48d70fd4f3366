package org.feedpilot.agent.console;

import io.javalin.http.ConflictResponse;
import io.javalin.http.Context;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.refit.Ledger;
import org.feedpilot.agent.refit.PolicyVersion;
import org.feedpilot.agent.refit.PolicyVersions;
import org.feedpilot.agent.refit.PromotionCheck;
import org.feedpilot.agent.refit.RefitResult;
import org.feedpilot.agent.refit.RefitService;
import org.feedpilot.agent.web.JsonFields;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.policy.TrainingVerdict;

/** The routes that list, compare and change a reactor's policies. */
final class PolicyRoutes {
  private static final int TIMEOUT_SECONDS = 20;
  private static final String BUSY = "Another comparison is running. Try again in a moment.";

  private final RefitService refits;
  private final PolicyVersions policies;
  private final LruCache<List<String>, PromotionCheck> checks = new LruCache<>(64);

  /** A comparison takes a core for seconds, so only one runs at a time. */
  private final Semaphore comparing = new Semaphore(1, true);

  PolicyRoutes(RefitService refits) {
    this.refits = refits;
    this.policies = refits.policies();
  }

  void addTo(ReactorRouter api) {
    api.query("/policies", (reactor, request) -> list(reactor.name()));
    api.get("/policies/{version}/comparison", this::compare);
    api.post("/promote", (reactor, change, request) -> promote(reactor.name(), change));
    api.post("/rollback", (reactor, change, request) -> rollBack(reactor.name(), change));
    api.post("/refit", (reactor, change, request) -> refit(reactor.name(), change));
  }

  private JsonFields list(String reactor) {
    Ledger ledger = policies.ledger(reactor);
    RefitService.Activity activity = refits.activity(reactor);
    var refit =
        new JsonFields()
            .with("waiting", activity.waiting())
            .with("phase", activity.phase())
            .with("last_outcome", activity.last().map(RefitResult::outcome))
            .with("last_text", activity.last().map(RefitResult::text));
    return new JsonFields()
        .with("active", ledger.active().name())
        .with("rollback_to", ledger.previous().map(PolicyVersion::name))
        .with("refit", refit)
        .with("versions", ledger.versions().stream().map(it -> row(ledger, it)).toList());
  }

  private static JsonFields row(Ledger ledger, PolicyVersion version) {
    Optional<Ledger.LedgerEvent> activation = ledger.activation(version);
    return new JsonFields()
        .with("version", version.name())
        .with("status", ledger.status(version))
        .with("created", version.created())
        .with("origin", version.origin())
        .with("method", version.method())
        .with("batches", version.batches())
        .with("notes", version.notes())
        .with("verdict", version.verdict().map(PolicyRoutes::verdict))
        .with("activated_by", activation.map(Ledger.LedgerEvent::who))
        .with("activated_because", activation.map(Ledger.LedgerEvent::why));
  }

  private static Map<String, Object> verdict(TrainingVerdict verdict) {
    Map<String, Object> fields = verdict.describe();
    fields.put("text", verdict.text());
    return fields;
  }

  private JsonFields compare(ReactorConfig reactor, Context request) {
    String name = reactor.name();
    Ledger ledger = policies.ledger(name);
    PolicyVersion version = ledger.version(request.pathParam("version"));
    String active = ledger.active().name();
    Supplier<PromotionCheck> simulation = () -> policies.compare(name, version.name(), active);
    Supplier<PromotionCheck> inTurn =
        () -> ReactorRouter.withPermit(comparing, TIMEOUT_SECONDS, BUSY, simulation);
    PromotionCheck promotionCheck =
        version
            .promotionCheck()
            .filter(kept -> kept.against().equals(active))
            .orElseGet(() -> checks.get(List.of(name, version.name(), active), inTurn));
    return new ComparisonView(
            reactor.process(),
            promotionCheck,
            policies.policy(name, version.name()).map(NamedPolicy::policy),
            policies.policy(name, active).map(NamedPolicy::policy))
        .fields();
  }

  private void promote(String reactor, ChangeRequest change) {
    String version = change.allow("version").get("version").text();
    orConflict(() -> policies.promote(reactor, version, change.who(), change.why()));
  }

  /** It names where it returns to, so that a request sent twice does not go back two versions. */
  private void rollBack(String reactor, ChangeRequest change) {
    String version = change.allow("version").get("version").text();
    Optional<String> previous = policies.ledger(reactor).previous().map(PolicyVersion::name);
    if (previous.isPresent() && !previous.get().equals(version)) {
      throw new ConflictResponse("A roll-back would now return to " + previous.get() + ".");
    }
    orConflict(() -> policies.rollBack(reactor, change.who(), change.why()));
  }

  private void refit(String reactor, ChangeRequest change) {
    change.allow();
    var unused = refits.request(reactor, change.who(), change.why());
  }

  private static void orConflict(Runnable change) {
    try {
      change.run();
    } catch (InputException e) {
      throw new ConflictResponse(String.valueOf(e.getMessage()));
    }
  }
}
