package org.feedpilot.agent.runtime;

import java.util.Optional;
import org.feedpilot.agent.config.ReactorConfig;
import org.feedpilot.agent.control.NamedPolicy;

/** Names the policy for a batch that is starting. It runs on a control thread, so it is quick. */
@FunctionalInterface
public interface PolicyChooser {
  /** The policy for the whole batch, or none for the recipe. */
  Optional<NamedPolicy> choose(ReactorConfig reactor);
}
