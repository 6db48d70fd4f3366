package org.feedpilot.agent.refit;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.policy.TrainingVerdict;

/**
 * One of a reactor's policies, or its recipe.
 *
 * @param number its place among the reactor's versions, from 0
 * @param sha256 of its policy file; absent for the recipe
 * @param batches the ids of those it learnt from
 * @param changes the ids of the batches at which the plant was found to have changed
 * @param notes its refit's remarks
 * @param verdict its policy's, from training
 * @param promotionCheck how it compared when it was made
 */
public record PolicyVersion(
    int number,
    String name,
    Instant created,
    Origin origin,
    Optional<String> sha256,
    String method,
    List<String> batches,
    List<String> changes,
    List<String> notes,
    Optional<TrainingVerdict> verdict,
    Optional<PromotionCheck> promotionCheck) {

  /** Where a version came from. */
  public enum Origin {
    AGENT_FILE,
    REFIT
  }

  /** The trainer's result, once it has its place in the ledger and the rule has checked it. */
  PolicyVersion registered(int place, String freeName, PromotionCheck check) {
    return new PolicyVersion(
        place,
        freeName,
        StoreCodec.now(),
        origin,
        sha256,
        method,
        batches,
        changes,
        notes,
        verdict,
        Optional.of(check));
  }

  Map<String, Object> fields() {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("number", number);
    fields.put("name", name);
    fields.put("created", created.toString());
    fields.put("origin", JsonValues.label(origin));
    sha256.ifPresent(hash -> fields.put("sha256", hash));
    fields.put("method", method);
    fields.put("batches", batches);
    fields.put("changes", changes);
    fields.put("notes", notes);
    verdict.ifPresent(given -> fields.put("verdict", given.describe()));
    promotionCheck.ifPresent(made -> fields.put("trial", made.fields()));
    return fields;
  }

  static PolicyVersion read(Node node) {
    return new PolicyVersion(
        node.get("number").integer(),
        node.get("name").text(),
        StoreCodec.instant(node.get("created")),
        node.get("origin").choice(Origin.class),
        node.find("sha256").map(Node::text),
        node.get("method").text(),
        JsonValues.texts(node.get("batches")),
        JsonValues.texts(node.get("changes")),
        JsonValues.texts(node.get("notes")),
        node.find("verdict").map(TrainingVerdict::read),
        node.find("trial").map(PromotionCheck::read));
  }
}
