package org.feedpilot.agent.refit;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.journal.entry.JsonValues;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;

/**
 * The trainer's input. It works in one folder, which holds this and the active policy.
 *
 * @param changes the batches at which the active version's plant had changed
 * @param last the policy file of the latest refit, if an identical one is not wanted
 */
record TrainingJob(
    Path store,
    String reactor,
    Bioprocess process,
    List<Path> past,
    Training.Options training,
    int maxBatches,
    boolean followChanges,
    List<String> changes,
    int draws,
    Optional<Path> last) {
  private static final String FILE = "job.json";

  void write(Path folder) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("store", store.toAbsolutePath().toString());
    fields.put("reactor", reactor);
    fields.put("process", process.definitionWithLayout());
    fields.put("past", past.stream().map(Path::toString).toList());
    fields.put("method", training.method().toString());
    fields.put("seed", training.seed());
    fields.put("caution", training.caution());
    fields.put("max_batches", maxBatches);
    fields.put("follow_changes", followChanges);
    fields.put("changes", changes);
    fields.put("draws", draws);
    last.ifPresent(file -> fields.put("last", file.toAbsolutePath().toString()));
    Documents.write(folder.resolve(FILE), Json.pretty(fields));
  }

  static TrainingJob read(Path folder) {
    Node node = Node.readJson(folder.resolve(FILE));
    return new TrainingJob(
        Path.of(node.get("store").text()),
        node.get("reactor").text(),
        ProcessFile.of(node.get("process")),
        JsonValues.texts(node.get("past")).stream().map(Path::of).toList(),
        new Training.Options(
            node.get("method").choice(Method.class),
            node.get("seed").integer(),
            node.get("caution").number()),
        node.get("max_batches").integer(),
        node.get("follow_changes").flag(),
        JsonValues.texts(node.get("changes")),
        node.get("draws").integer(),
        node.find("last").map(file -> Path.of(file.text())));
  }
}
