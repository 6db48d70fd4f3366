package org.feedpilot.agent.config;

import java.util.List;
import java.util.Optional;
import org.feedpilot.agent.control.ControllerSettings;
import org.feedpilot.agent.control.Mode;
import org.feedpilot.agent.control.NamedPolicy;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;

/**
 * One reactor of an agent file.
 *
 * @param policy absent if the reactor starts on its recipe
 * @param mode the one it starts in, unless the agent restarts in mid-batch
 * @param resume whether it may then return to automatic by itself
 * @param links the names of its connections; none if it is run by hand
 * @param refit its own {@code refit} section, unread
 */
public record ReactorConfig(
    String name,
    Bioprocess process,
    Optional<NamedPolicy> policy,
    Mode mode,
    boolean resume,
    ControllerSettings settings,
    List<String> links,
    Optional<Node> refit,
    PlantFeatures plant) {
  /** One whose plant has every feature. */
  public ReactorConfig(
      String name,
      Bioprocess process,
      Optional<NamedPolicy> policy,
      Mode mode,
      boolean resume,
      ControllerSettings settings,
      List<String> links,
      Optional<Node> refit) {
    this(name, process, policy, mode, resume, settings, links, refit, PlantFeatures.ALL);
  }

  /** Whether it has a plant to hear from. If not, people take all readings and give all feeds. */
  public boolean isLinked() {
    return !links.isEmpty() || !plant.equals(PlantFeatures.NONE);
  }
}
