package org.feedpilot.agent.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringReader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.agent.control.NamedVectors;
import org.feedpilot.connectors.jsonl.JsonLines;
import org.feedpilot.engine.document.Json;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.model.Progress;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.simulation.ClosedLoop;
import org.feedpilot.engine.simulation.FeedingRule;
import org.feedpilot.engine.training.Method;
import org.feedpilot.engine.training.Training;
import org.feedpilot.sandbox.simulation.Culture;
import org.feedpilot.sandbox.simulation.ExploratoryFeeds;
import org.feedpilot.sandbox.simulation.Variation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeciderTest {
  private static final Variation NOISY = new Variation(1, 1, 0, 0.1);
  private static final Map<String, NamedPolicy> POLICIES = new ConcurrentHashMap<>();

  private static NamedPolicy policy(String name) {
    return POLICIES.computeIfAbsent(
        name,
        unused -> {
          Bioprocess process = ProcessFile.read(Path.of("config", name + ".yaml"));
          var batches = ExploratoryFeeds.batches(process, NOISY, 8, 1);
          var options = new Training.Options(Method.DBN, 1, 0);
          return NamedPolicy.parse(
              name, PolicyFile.text(Training.train(process, batches, options, Progress.NONE)));
        });
  }

  private static Decider decider(String name, int mostBatches) {
    return new Decider(policy(name).policy().model().process(), policy(name), mostBatches);
  }

  /** Lines are written with ' for ". */
  private static List<String> ask(Decider decider, String... lines) {
    var out = new StringWriter();
    try {
      var in = new StringReader(String.join("\r\n", lines).replace('\'', '"'));
      JsonLines.serve(in, new PrintWriter(out), decider::answer);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toString().lines().toList();
  }

  private static List<String> ask(String... lines) {
    return ask(decider("yarrowia", 10), lines);
  }

  private static Object part(String reply, String key) {
    return Node.parseJson(reply, "reply").get(key).plain();
  }

  @ParameterizedTest
  @ValueSource(strings = {"yarrowia", "lee-ramirez", "integrated"})
  @Tag("slow")
  @Tag("numerical")
  void underNoiseItFeedsExactlyAsAStudyDoes(String name) throws IOException {
    // A study feeds by the bare law, so this process has no limit for the guard to look ahead to.
    String text = Files.readString(Path.of("config", name + ".yaml"));
    Bioprocess process = ProcessFile.parse(text.replace(" max: 50,", ""), name);
    var decider = new Decider(process, policy(name), 10);
    for (int seed = 0; seed < 10; seed++) {
      int batch = seed;
      FeedingRule overLines =
          (step, readings, previous) -> {
            var values = NamedVectors.states(process, readings);
            var line = Map.of("batch", batch, "time", process.grid().time(step), "values", values);
            Node reply = Node.parseJson(ask(decider, Json.line(line)).get(0), "reply");
            return reply.get("setpoints").entries().values().stream()
                .mapToDouble(Node::number)
                .toArray();
          };

      assertThat(ClosedLoop.run(new Culture(process, NOISY, seed), overLines).actions())
          .isDeepEqualTo(
              ClosedLoop.run(new Culture(process, NOISY, seed), policy(name).policy()).actions());
    }
  }

  @Test
  void interleavedBatchesDoNotTouch() {
    String first = "{'batch':'a','time':0,'values':{'oil':33}}";
    String second = "{'batch':'a','time':4,'values':{'oil':31,'biomass':null}}";

    List<String> mixed = ask(first, "{'batch':'b','time':40,'values':{'oil':3}}", second);

    assertThat(mixed.get(2)).isEqualTo(ask(first, second).get(1));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "oil=3",
        "[1]",
        "{'time':0}",
        "{'batch':'a'}",
        "{'batch':'a','time':-1}",
        "{'batch':'a','time':'4'}",
        "{'batch':'a','time':1e999}",
        "{'batch':'a','time':0,'values':[1]}",
        "{'batch':'a','time':0,'values':{'oil':'n/a'}}",
        "{'batch':'a','time':0,'values':{'oil':Infinity}}",
        "{'batch':'a','time':0} {}"
      })
  void aLineThatCannotBeReadGetsAnErrorAndTheStreamGoesOn(String line) {
    List<String> replies = ask(line, "", "{'batch':7,'time':0}");

    assertThat(replies).hasSize(2);
    assertThat(replies.get(0)).startsWith("{\"error\":\"");
    assertThat(replies.get(1)).startsWith("{\"batch\":7,\"time\":0,\"setpoints\":{\"feed\":");
  }

  @Test
  void aHugeLineIsRefused() {
    assertThat(ask("[".repeat(3 << 20))).singleElement().asString().contains("longer than 1 MB");
  }

  @Test
  void theEstimateFollowsWhatThePumpReallyDid() {
    String start = "{'batch':'a','time':20}";
    List<String> racing = ask(start, "{'batch':'a','time':24,'applied':{'feed':0.02}}");
    List<String> stalled = ask(start, "{'batch':'a','time':24,'applied':{'feed':0}}");

    assertThat(part(stalled.get(1), "estimate")).isNotEqualTo(part(racing.get(1), "estimate"));
  }

  @Test
  void oddLinesAreAnsweredWithAWarning() {
    List<String> replies =
        ask(
            "{'batch':'a','time':0,'values':{'oil':30}}",
            "{'batch':'a','time':20,'values':{'oyl':30},'aplied':{}}",
            "{'batch':'a','time':12,'values':{'biomass':4}}",
            "{'batch':'a','time':500}",
            "{'batch':'a','time':0,'values':{'oil':30}}");

    assertThat(replies.get(1)).contains("Did you mean \\\"oil\\\"?", "aplied");
    assertThat(replies.get(2)).contains("late samples");
    assertThat(part(replies.get(2), "estimate")).isNotEqualTo(part(replies.get(1), "estimate"));
    assertThat(part(replies.get(3), "setpoints")).isEqualTo(Map.of("feed", "0.0"));
    assertThat(replies.get(4)).contains("starts again");
    assertThat(part(replies.get(4), "estimate")).isEqualTo(part(replies.get(0), "estimate"));
  }

  @Test
  void aLineSentTwiceGetsTheSameReply() {
    String line = "{'batch':'a','time':4,'values':{'oil':25}}";

    List<String> replies = ask("{'batch':'a','time':0}", line, line);

    assertThat(replies.get(2)).isEqualTo(replies.get(1));
  }

  @Test
  void theBatchAskedAboutLongestAgoIsForgotten() {
    List<String> replies =
        ask(
            decider("yarrowia", 2),
            "{'batch':'a','time':0}",
            "{'batch':'b','time':0}",
            "{'batch':'a','time':4}",
            "{'batch':'c','time':0}",
            "{'batch':'a','time':8}",
            "{'batch':'b','time':4}");

    assertThat(replies.get(4)).doesNotContain("Nothing earlier");
    assertThat(replies.get(5)).contains("Nothing earlier");
  }

  @Test
  void aBareNanIsAMissingValue() {
    assertThat(ask("{'batch':'a','time':0,'values':{'oil':25,'biomass':NaN}}"))
        .isEqualTo(ask("{'batch':'a','time':0,'values':{'oil':25,'biomass':null}}"));
  }

  @Test
  void aLineBetweenDecisionsGetsTheEstimateOfItsOwnTime() {
    List<String> replies =
        ask("{'batch':'a','time':20}", "{'batch':'a','time':20.5,'values':{'oil':25}}");

    assertThat(part(replies.get(1), "estimate")).isNotEqualTo(part(replies.get(0), "estimate"));
    assertThat(part(replies.get(1), "setpoints")).isEqualTo(part(replies.get(0), "setpoints"));
  }

  @Test
  void oneHighVolumeAndThenNoneCutsTheFeedForOneStep() {
    List<String> replies =
        ask(
            "{'batch':'a','time':0,'values':{'volume':0.6}}",
            "{'batch':'a','time':20,'values':{'volume':1.6}}",
            "{'batch':'a','time':24,'values':{'volume':null}}");

    assertThat(part(replies.get(1), "guard").toString()).contains("volume");
    assertThat(part(replies.get(2), "guard").toString()).doesNotContain("volume");
  }
}
