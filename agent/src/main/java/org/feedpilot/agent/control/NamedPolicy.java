package org.feedpilot.agent.control;

import java.nio.file.Path;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.policy.Policy;
import org.feedpilot.engine.policy.PolicyFile;
import org.feedpilot.engine.process.Bioprocess;

/**
 * A policy with the text it was read from, which the journal keeps for replay. Reactors share it.
 *
 * @param version what people call it
 * @param hash the SHA-256 of the text
 */
public record NamedPolicy(String version, Policy policy, String text, String hash) {
  /** Reads a policy file that must fit the process. Its name is the version. */
  public static NamedPolicy read(Path file, Bioprocess process) {
    Policy policy = PolicyFile.read(file, process);
    return parse(String.valueOf(file.getFileName()), PolicyFile.text(policy));
  }

  /** Reads the text of a policy file. */
  public static NamedPolicy parse(String version, String text) {
    return new NamedPolicy(version, PolicyFile.parse(text, version), text, Documents.sha256(text));
  }
}
